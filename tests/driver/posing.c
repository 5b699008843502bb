// A Vulkan driver for tests. It hands all work to Mesa's lavapipe, but calls itself a discrete GPU,
// so that the code for hardware runs, and it misbehaves on request.
//
// A request is a file in the folder that POSING_GPU_REQUESTS names:
//
//   refuse      No device opens, for as long as the file is there.
//   lose        The next device to wait for its work is lost for good. The file is then removed.
//   lose-all    Every device that waits is lost, for as long as the file is there.
//   suboptimal  The swapchain is suboptimal. The file is removed when a new one is made.

#include <dlfcn.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vk_icd.h>
#include <vulkan/vulkan.h>

// The entry points that the loader looks for.
VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version);
PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name);
PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name);

// The functions that are replaced.
enum Hook {
    PROPERTIES,
    PROPERTIES_2,
    DEVICE_FUNCTION,
    CREATE_DEVICE,
    DESTROY_DEVICE,
    WAIT_SEMAPHORES,
    CREATE_SWAPCHAIN,
    ACQUIRE_IMAGE,
    HOOK_COUNT
};

static _Atomic(PFN_vkVoidFunction) originals[HOOK_COUNT];
#define ORIGINAL(hook, name) ((PFN_##name)atomic_load(&originals[hook]))

// More than a test has open at once.
enum { MOST_LOST_DEVICES = 16 };
static _Atomic(VkDevice) lost_devices[MOST_LOST_DEVICES];

static PFN_vkVoidFunction hooked(const char *name, PFN_vkVoidFunction original);

enum Afterwards { KEEP_REQUEST, REMOVE_REQUEST };

static bool is_requested(const char *request, enum Afterwards afterwards) {
    const char *folder = getenv("POSING_GPU_REQUESTS");
    char path[PATH_MAX];
    if (folder == NULL || snprintf(path, sizeof path, "%s/%s", folder, request) >= PATH_MAX) {
        return false;
    }
    return (afterwards == REMOVE_REQUEST ? unlink(path) : access(path, F_OK)) == 0;
}

// Replaces one entry of `lost_devices`, if there is such an entry.
static bool replace_lost(VkDevice old, VkDevice new) {
    for (int slot = 0; slot < MOST_LOST_DEVICES; slot++) {
        VkDevice expected = old;
        if (atomic_compare_exchange_strong(&lost_devices[slot], &expected, new)) {
            return true;
        }
    }
    return false;
}

static void pose(VkPhysicalDeviceProperties *properties) {
    static const char NAME[] = "Posing GPU";
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    memcpy(properties->deviceName, NAME, sizeof NAME);
}

static void get_properties(VkPhysicalDevice adapter, VkPhysicalDeviceProperties *out) {
    ORIGINAL(PROPERTIES, vkGetPhysicalDeviceProperties)(adapter, out);
    pose(out);
}

static void get_properties_2(VkPhysicalDevice adapter, VkPhysicalDeviceProperties2 *out) {
    ORIGINAL(PROPERTIES_2, vkGetPhysicalDeviceProperties2)(adapter, out);
    pose(&out->properties);
}

static PFN_vkVoidFunction get_device_function(VkDevice device, const char *name) {
    return hooked(name, ORIGINAL(DEVICE_FUNCTION, vkGetDeviceProcAddr)(device, name));
}

static VkResult create_device(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *out) {
    if (is_requested("refuse", KEEP_REQUEST)) {
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    return ORIGINAL(CREATE_DEVICE, vkCreateDevice)(adapter, info, allocator, out);
}

static void destroy_device(VkDevice device, const VkAllocationCallbacks *allocator) {
    // A later device may have the same address.
    replace_lost(device, VK_NULL_HANDLE);
    ORIGINAL(DESTROY_DEVICE, vkDestroyDevice)(device, allocator);
}

static VkResult wait_semaphores(VkDevice device, const VkSemaphoreWaitInfo *info,
                                uint64_t timeout) {
    // The work must really end, since the caller frees its memory once the device is lost.
    VkResult result = ORIGINAL(WAIT_SEMAPHORES, vkWaitSemaphores)(device, info, timeout);
    if (replace_lost(device, device) || is_requested("lose-all", KEEP_REQUEST)) {
        return VK_ERROR_DEVICE_LOST;
    }
    if (is_requested("lose", REMOVE_REQUEST)) {
        replace_lost(VK_NULL_HANDLE, device);
        return VK_ERROR_DEVICE_LOST;
    }
    return result;
}

static VkResult create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                 const VkAllocationCallbacks *allocator, VkSwapchainKHR *out) {
    is_requested("suboptimal", REMOVE_REQUEST);
    return ORIGINAL(CREATE_SWAPCHAIN, vkCreateSwapchainKHR)(device, info, allocator, out);
}

static VkResult acquire_image(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                              VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    PFN_vkAcquireNextImageKHR acquire = ORIGINAL(ACQUIRE_IMAGE, vkAcquireNextImageKHR);
    VkResult result = acquire(device, swapchain, timeout, semaphore, fence, index);
    bool is_suboptimal = result == VK_SUCCESS && is_requested("suboptimal", KEEP_REQUEST);
    return is_suboptimal ? VK_SUBOPTIMAL_KHR : result;
}

// What to hand out for a function of lavapipe's.
static PFN_vkVoidFunction hooked(const char *name, PFN_vkVoidFunction original) {
    static const struct {
        const char *name;
        enum Hook hook;
        PFN_vkVoidFunction replacement;
    } REPLACEMENTS[] = {
        {"vkGetPhysicalDeviceProperties", PROPERTIES, (PFN_vkVoidFunction)get_properties},
        {"vkGetPhysicalDeviceProperties2", PROPERTIES_2, (PFN_vkVoidFunction)get_properties_2},
        {"vkGetPhysicalDeviceProperties2KHR", PROPERTIES_2, (PFN_vkVoidFunction)get_properties_2},
        {"vkGetDeviceProcAddr", DEVICE_FUNCTION, (PFN_vkVoidFunction)get_device_function},
        {"vkCreateDevice", CREATE_DEVICE, (PFN_vkVoidFunction)create_device},
        {"vkDestroyDevice", DESTROY_DEVICE, (PFN_vkVoidFunction)destroy_device},
        {"vkWaitSemaphores", WAIT_SEMAPHORES, (PFN_vkVoidFunction)wait_semaphores},
        {"vkWaitSemaphoresKHR", WAIT_SEMAPHORES, (PFN_vkVoidFunction)wait_semaphores},
        {"vkCreateSwapchainKHR", CREATE_SWAPCHAIN, (PFN_vkVoidFunction)create_swapchain},
        {"vkAcquireNextImageKHR", ACQUIRE_IMAGE, (PFN_vkVoidFunction)acquire_image},
    };
    for (size_t row = 0; row < sizeof REPLACEMENTS / sizeof REPLACEMENTS[0]; row++) {
        if (original != NULL && strcmp(name, REPLACEMENTS[row].name) == 0) {
            atomic_store(&originals[REPLACEMENTS[row].hook], original);
            return REPLACEMENTS[row].replacement;
        }
    }
    return original;
}

static void *from_lavapipe(const char *symbol) {
    void *library = dlopen("libvulkan_lvp.so", RTLD_NOW | RTLD_LOCAL);
    void *found = library == NULL ? NULL : dlsym(library, symbol);
    if (found == NULL) {
        fprintf(stderr, "the posing driver needs lavapipe: %s\n", dlerror());
        abort();
    }
    return found;
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    PFN_vk_icdNegotiateLoaderICDInterfaceVersion negotiate =
        from_lavapipe("vk_icdNegotiateLoaderICDInterfaceVersion");
    return negotiate(version);
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vk_icdGetInstanceProcAddr find = from_lavapipe("vk_icdGetInstanceProcAddr");
    return hooked(name, find(instance, name));
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name) {
    PFN_vk_icdGetPhysicalDeviceProcAddr find = from_lavapipe("vk_icdGetPhysicalDeviceProcAddr");
    return hooked(name, find(instance, name));
}
