"""Times Isopleth beside other tools on the same data, checks that they agree, and prints a table.

Usage: python examples/peers.py target/release/isopleth
Needs examples/requirements.txt, gdal_contour and gdal_translate.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import contourpy
import matplotlib.figure
import matplotlib.tri
import numpy as np
import pyogrio
import shapely
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkFlyingEdges2D

Array = NDArray[Any]
T = TypeVar("T")
BINARY = Path(sys.argv[1]).resolve()
CORES = os.cpu_count() or 1
RANDOM = np.random.default_rng(1)


def timed(work: Callable[[], T], runs: int = 3) -> tuple[float, T]:
    """The median time, and the last result."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def run(*words: str | Path) -> None:
    subprocess.run(words, check=True, stderr=subprocess.DEVNULL)


def size_of(path: str) -> tuple[int, float]:
    """The points in a file, and the length of its lines or rings."""
    shapes = shapely.from_wkb(pyogrio.raw.read(path)[2])
    return int(shapely.get_num_coordinates(shapes).sum()), float(shapely.length(shapes).sum())


def length_of(lines: Iterable[Array]) -> float:
    return float(sum(np.hypot(*np.diff(line, axis=0).T).sum() for line in lines))


def chunk_length(results: Any) -> float:
    """The length of contourpy's lines or rings, which it gives as points and offsets for each chunk."""
    chunks = [chunk for result in results for chunk in zip(*result, strict=True) if chunk[0] is not None]
    return sum(length_of([points]) - length_of_gaps(points, offsets[1:-1]) for points, offsets in chunks)


def length_of_gaps(points: Array, starts: Array) -> float:
    return float(np.hypot(*(points[starts] - points[starts - 1]).T).sum())


def listed(levels: Array) -> str:
    return "--levels=" + ",".join(map(str, levels))


def extract(*options: str) -> tuple[float, int, float]:
    """Isopleth's median time to contour, in a new process each time, its points, and their length."""
    times = []
    for _ in range(5):
        run(BINARY, "extract", *options, "-o", "out.gpkg", "--stats", "stats.json")
        times.append(json.loads(Path("stats.json").read_text())["seconds"]["contour"])
    return statistics.median(times), *size_of("out.gpkg")


def row(work: str, peer: str, theirs: tuple[float, float | None], ours: tuple[float, int, float]) -> None:
    difference = "" if theirs[1] is None else f"{abs(ours[2] / theirs[1] - 1):.2%}"
    times = f"{theirs[0] * 1e3:.0f} | {ours[0] * 1e3:.1f} | {theirs[0] / ours[0]:.1f}x"
    print(f"| {work} | {peer} | {times} | {ours[1] or ''} | {difference} |", flush=True)
    if theirs[1] is not None and abs(ours[2] / theirs[1] - 1) > 0.03:
        sys.exit("the outputs disagree")


def terrain(side: int) -> Array:
    """Relief from 0 to 2000, with random phases and amplitudes that fall as the square of the frequency."""
    frequency = np.hypot(np.fft.rfftfreq(side), np.fft.fftfreq(side)[:, None])
    frequency[0, 0] = np.inf
    relief = np.fft.irfft2(np.exp(2j * np.pi * RANDOM.random(frequency.shape)) * frequency**-2)
    return np.asarray(2000 * (relief - relief.min()) / np.ptp(relief), "f4")


def twenty_levels(z: Array) -> Array:
    return np.linspace(float(z.min()), float(z.max()), 22)[1:-1]


def threaded(z: Array, x: Array | None = None) -> Any:
    kinds: dict[str, Any] = {"line_type": "ChunkCombinedOffset", "fill_type": "ChunkCombinedOffsetOffset"}
    return contourpy.contour_generator(x, x, z, name="threaded", chunk_count=(2 * CORES, 1), **kinds)


def against_contourpy(name: str, z: Array) -> None:
    np.save("grid.npy", z)
    levels, generator = twenty_levels(z), threaded(z)
    seconds, lines = timed(lambda: generator.multi_lines(levels))
    for backend in ["cpu", "gpu"] if name == "terrain" else ["cpu"]:
        ours = extract("grid.npy", listed(levels), "--backend", backend)
        row(f"Lines, {name}, {backend}", "contourpy", (seconds, chunk_length(lines)), ours)
    seconds, _ = timed(lambda: generator.multi_filled([-1e30, *levels, 1e30]))
    # contourpy cuts its polygons at chunks, so the borders are checked against its lines instead.
    borders = 2 * chunk_length(lines) + 4 * (len(z) - 1)
    row(f"Bands, {name}", "contourpy", (seconds, borders), extract("grid.npy", listed(levels), "--bands"))


def against_flying_edges(z: Array) -> None:
    np.save("grid.npy", z)
    vtkSMPTools.SetBackend("STDThread")
    image = vtkImageData()
    image.SetDimensions(len(z), len(z), 1)
    image.GetPointData().SetScalars(numpy_to_vtk(z.ravel()))
    levels = twenty_levels(z)

    def fly() -> Any:
        edges = vtkFlyingEdges2D()
        edges.ComputeScalarsOff()
        edges.SetInputData(image)
        for index, level in enumerate(levels):
            edges.SetValue(index, level)
        edges.Update()
        return edges.GetOutput()

    seconds, output = timed(fly)
    ends = vtk_to_numpy(output.GetPoints().GetData())[vtk_to_numpy(output.GetLines().GetConnectivityArray())]
    length = float(np.linalg.norm(ends[1::2] - ends[::2], axis=1).sum())
    row("Lines, terrain", "VTK Flying Edges", (seconds, length), extract("grid.npy", listed(levels)))


def whole_processes(z: Array) -> None:
    z.tofile("grid.bin")
    Path("grid.hdr").write_text(f"ENVI\nsamples = {len(z)}\nlines = {len(z)}\nbands = 1\ndata type = 4\n")
    run("gdal_translate", "-q", "-a_ullr", "0", str(len(z)), str(len(z)), "0", "grid.bin", "grid.tif")
    for name, theirs, ours in [("lines", [], []), ("bands", ["-p"], ["--bands"])]:
        start = time.perf_counter()
        run("gdal_contour", "-q", *theirs, "-i", "100", "grid.tif", f"{name}.geojson")
        peer = (time.perf_counter() - start, size_of(f"{name}.geojson")[1])
        command = [str(BINARY), "extract", "grid.tif", "-i", "100", *ours, "-o", "out.geojson"]
        seconds, _ = timed(lambda: run(*command), 5)  # noqa: B023
        row(f"GeoTIFF to GeoJSON, {name}", "gdal_contour", peer, (seconds, *size_of("out.geojson")))

    levels = twenty_levels(z)

    def draw() -> None:
        figure = matplotlib.figure.Figure(figsize=(16, 12), dpi=100)
        axes = figure.add_subplot()
        axes.contour(z, levels, colors="black", linewidths=0.4)
        figure.colorbar(axes.contourf(z, levels, extend="both"))
        figure.savefig("theirs.png")

    seconds, _ = timed(lambda: run(BINARY, "render", "grid.tif", listed(levels), "--size", "1600x1200", "-o", "a.png"))
    row("Grid to a 1600x1200 PNG", "matplotlib", (timed(draw, 1)[0], None), (seconds, 0, 0))


def against_tricontour() -> None:
    x, y = RANDOM.random((2, 500_000))
    z = np.cos(16 * x) * np.sin(16 * y)
    np.savetxt("points.csv", np.column_stack([x, y, z]), delimiter=",", header="x,y,z", comments="")
    levels, triangles = twenty_levels(z), matplotlib.tri.Triangulation(x, y)
    # The generator behind tricontour, so that neither triangulating nor drawing is timed.
    contours: Any = matplotlib.figure.Figure().add_subplot().tricontour(triangles, z, levels=[0])
    seconds, found = timed(lambda: [contours._contour_generator.create_contour(level) for level in levels])
    theirs = (seconds, length_of(line for lines, _ in found for line in lines))
    row("Lines, a million triangles", "matplotlib", theirs, extract("points.csv", listed(levels)))


def against_sampling(name: str, levels: Array) -> None:
    """cos(x) sin(y), on the coarsest grid whose lines are within Isopleth's default tolerance."""
    tolerance = 1e-4 * np.hypot(10, 10)

    def contour(side: int) -> Any:
        t = np.linspace(-5, 5, side)
        return threaded(np.cos(t) * np.sin(t)[:, None], t).multi_lines(levels)

    def error(side: int) -> float:
        worst = 0.0
        for level, result in zip(levels, contour(side), strict=True):
            for points, offsets in (chunk for chunk in zip(*result, strict=True) if chunk[0] is not None):
                x, y = np.delete((points[1:] + points[:-1]) / 2, offsets[1:-1] - 1, axis=0).T
                slope = np.hypot(np.sin(x) * np.sin(y), np.cos(x) * np.cos(y))
                worst = max(worst, (np.abs(np.cos(x) * np.sin(y) - level) / slope).max())
        return worst

    side = next(side for side in map(int, 50 * 1.1 ** np.arange(55)) if error(side) <= tolerance)
    seconds, lines = timed(lambda: contour(side), 9)
    ours = extract("-e", "cos(x) sin(y)", "-x", "-5:5", "-y", "-5:5", listed(levels))
    row(f"Formula, {name}", f"contourpy, {side}x{side}", (seconds, chunk_length(lines)), ours)


def main() -> None:
    print("| Work | Peer | Peer, ms | Isopleth, ms | Ratio | Points | Lengths differ by |")
    print("|---|---|--:|--:|--:|--:|--:|")
    t, relief = np.linspace(-8, 8, 4096), terrain(4096)
    against_contourpy("smooth", (np.cos(t) * np.sin(t)[:, None]).astype("f4"))
    against_contourpy("terrain", relief)
    against_contourpy("noise", RANDOM.random((1024, 1024), np.float32))
    against_flying_edges(relief)
    whole_processes(relief)
    against_tricontour()
    against_sampling("a level through its saddles", np.arange(-9, 10) / 10)
    against_sampling("no such level", np.arange(-9, 10) / 10 + 0.05)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
