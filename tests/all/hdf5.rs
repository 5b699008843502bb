//! Writes the little of HDF5 that a netCDF-4 file needs.
//!
//! It keeps to the oldest form of each structure. Those have no checksums, so that damage done by
//! the fuzzer reaches the parsers behind them. Addresses and lengths have eight bytes.

use crate::files::deflated;

/// A position in the file.
pub type Address = u64;

const NOWHERE: Address = u64::MAX;
const SUPERBLOCK_BYTES: usize = 96;
/// The least size of a global heap.
const HEAP_BYTES: usize = 4096;
/// More than a B-tree node of 64 chunks in three dimensions. Readers load a whole node.
const TREE_NODE_BYTES: usize = 3200;

// The types of an object header's messages.
const DATASPACE: u16 = 1;
const LINK_INFO: u16 = 2;
const DATATYPE: u16 = 3;
const FILL_VALUE: u16 = 5;
const LINK: u16 = 6;
const LAYOUT: u16 = 8;
const GROUP_INFO: u16 = 10;
const FILTERS: u16 = 11;
const ATTRIBUTE: u16 = 12;

// Datatypes: a class and version, three bytes of flags, a size, and then what the class needs.
const I16: &[u8] = &[0x10, 0x08, 0, 0, 2, 0, 0, 0, 0, 0, 16, 0];
const F64: &[u8] = &[
    0x11, 0x20, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 0xff, 3, 0, 0,
];
const LIST_OF_REFERENCES: &[u8] = &[0x19, 0, 0, 0, 16, 0, 0, 0, 0x17, 0, 0, 0, 8, 0, 0, 0];

/// A message of an object's header.
pub struct Property {
    kind: u16,
    body: Vec<u8>,
}

/// The samples of a chunk, and the index of its first along each dimension.
pub struct Chunk {
    pub start: Vec<u64>,
    pub samples: Vec<i16>,
}

/// A variable of 16-bit integers, whose chunks are shuffled and deflated.
pub struct ChunkedVariable<'a> {
    /// The dimension scale of each dimension.
    pub scales: &'a [Address],
    pub shape: &'a [u64],
    pub chunk_shape: &'a [u64],
    /// In order. Those that are left out hold the fill value.
    pub chunks: Vec<Chunk>,
    pub fill: i16,
    pub attributes: Vec<Property>,
}

pub struct Hdf5Writer(Vec<u8>);

/// Numbers in little-endian order, each cut to `size` bytes.
fn words(size: usize, numbers: &[u64]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes().into_iter().take(size))
        .collect()
}

fn padded(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

fn property(kind: u16, parts: &[&[u8]]) -> Property {
    Property {
        kind,
        body: padded(&parts.concat()),
    }
}

fn dataspace(shape: &[u64]) -> Vec<u8> {
    [padded(&[1, shape.len() as u8]), words(8, shape)].concat()
}

fn attribute(name: &str, datatype: &[u8], shape: &[u64], data: &[u8]) -> Property {
    let name = format!("{name}\0").into_bytes();
    let space = dataspace(shape);
    let sizes = words(
        2,
        &[name.len(), datatype.len(), space.len()].map(|len| len as u64),
    );
    property(
        ATTRIBUTE,
        &[
            &[1, 0],
            &sizes,
            &padded(&name),
            &padded(datatype),
            &space,
            data,
        ],
    )
}

pub fn text_attribute(name: &str, text: &str) -> Property {
    let text = format!("{text}\0");
    let datatype = words(4, &[0x13, text.len() as u64]);
    attribute(name, &datatype, &[], text.as_bytes())
}

pub fn number_attribute(name: &str, number: f64) -> Property {
    attribute(name, F64, &[1], &number.to_le_bytes())
}

/// All the samples' low bytes, and then all their high ones.
fn shuffled(samples: &[i16]) -> Vec<u8> {
    let plane = |byte: usize| samples.iter().map(move |sample| sample.to_le_bytes()[byte]);
    plane(0).chain(plane(1)).collect()
}

/// A filter with no name and one parameter.
fn filter(id: u64, parameter: u64) -> Vec<u8> {
    [words(2, &[id, 0, 0, 1]), words(8, &[parameter])].concat()
}

impl Hdf5Writer {
    pub fn new() -> Self {
        Self(vec![0; SUPERBLOCK_BYTES])
    }

    fn append(&mut self, bytes: &[u8]) -> Address {
        let address = self.0.len() as Address;
        self.0.extend(padded(bytes));
        address
    }

    fn object(&mut self, properties: Vec<Property>) -> Address {
        let mut messages = Vec::new();
        for Property { kind, body } in &properties {
            messages.extend(words(2, &[u64::from(*kind), body.len() as u64, 0, 0]));
            messages.extend(body);
        }
        let version_and_count = words(2, &[1, properties.len() as u64]);
        let links_and_size = words(4, &[1, messages.len() as u64, 0]);
        self.append(&[version_and_count, links_and_size, messages].concat())
    }

    /// A dimension with its coordinate variable.
    pub fn dimension_scale(&mut self, name: &str, units: &str, positions: &[f64]) -> Address {
        let data: Vec<u8> = positions
            .iter()
            .flat_map(|position| position.to_le_bytes())
            .collect();
        let extent = words(8, &[self.append(&data), data.len() as u64]);
        let contiguous = [3, 1];
        self.object(vec![
            property(DATASPACE, &[&dataspace(&[positions.len() as u64])]),
            property(DATATYPE, &[F64]),
            property(LAYOUT, &[&contiguous, &extent]),
            text_attribute("CLASS", "DIMENSION_SCALE"),
            text_attribute("NAME", name),
            text_attribute("units", units),
        ])
    }

    pub fn variable(&mut self, variable: ChunkedVariable) -> Address {
        let sample_size = size_of::<i16>() as u64;
        let fill = variable.fill.to_le_bytes();
        let fill_is_defined = [2, 3, 2, 1];
        let two_filters = padded(&[1, 2]);
        let shuffle = filter(2, sample_size);
        let deflate = filter(1, 1);
        // A sample's bytes count as one more dimension.
        let chunked = [3, 2, variable.shape.len() as u8 + 1];
        let chunk_shape = words(4, &[variable.chunk_shape, &[sample_size]].concat());
        let tree = self.chunk_tree(&variable).to_le_bytes();

        let mut properties = vec![
            property(DATASPACE, &[&dataspace(variable.shape)]),
            property(DATATYPE, &[I16]),
            property(
                FILL_VALUE,
                &[&fill_is_defined, &words(4, &[sample_size]), &fill],
            ),
            property(FILTERS, &[&two_filters, &shuffle, &deflate]),
            property(LAYOUT, &[&chunked, &tree, &chunk_shape]),
            attribute("_FillValue", I16, &[1], &fill),
            self.dimension_list(variable.scales),
        ];
        properties.extend(variable.attributes);
        self.object(properties)
    }

    /// The chunks, and a B-tree of one leaf that finds them.
    fn chunk_tree(&mut self, variable: &ChunkedVariable) -> Address {
        let key = |size: usize, start: &[u64]| words(8, &[&[size as u64], start, &[0]].concat());
        let mut node = b"TREE\x01\0".to_vec();
        node.extend(words(2, &[variable.chunks.len() as u64]));
        node.extend(words(8, &[NOWHERE, NOWHERE]));
        for chunk in &variable.chunks {
            let packed = deflated(&shuffled(&chunk.samples));
            node.extend(key(packed.len(), &chunk.start));
            node.extend(self.append(&packed).to_le_bytes());
        }
        let sides = variable.shape.iter().zip(variable.chunk_shape);
        let end: Vec<u64> = sides
            .map(|(len, chunk)| len.next_multiple_of(*chunk))
            .collect();
        node.extend(key(0, &end));
        node.resize(TREE_NODE_BYTES, 0);
        self.append(&node)
    }

    /// The attribute that ties each dimension to its scale, through a reference in a global heap.
    fn dimension_list(&mut self, scales: &[Address]) -> Property {
        let mut heap = [padded(b"GCOL\x01"), words(8, &[HEAP_BYTES as u64])].concat();
        for (index, &scale) in (1..).zip(scales) {
            heap.extend(words(8, &[index, size_of::<Address>() as u64, scale]));
        }
        // Object 0 is the free space.
        heap.extend(words(8, &[0, (HEAP_BYTES - heap.len()) as u64]));
        heap.resize(HEAP_BYTES, 0);
        let heap = self.append(&heap);

        let count = scales.len() as u64;
        let list_of_one = |index| [words(4, &[1]), words(8, &[heap]), words(4, &[index])].concat();
        let lists: Vec<u8> = (1..=count).flat_map(list_of_one).collect();
        attribute("DIMENSION_LIST", LIST_OF_REFERENCES, &[count], &lists)
    }

    /// The file, with these members and attributes in its root group.
    pub fn finish(mut self, members: &[(&str, Address)], attributes: Vec<Property>) -> Vec<u8> {
        let mut properties = attributes;
        properties.push(property(
            LINK_INFO,
            &[&[0, 0], &words(8, &[NOWHERE, NOWHERE])],
        ));
        properties.push(property(GROUP_INFO, &[&[0, 0]]));
        for (name, address) in members {
            let heading = [1, 0, name.len() as u8];
            properties.push(property(
                LINK,
                &[&heading, name.as_bytes(), &address.to_le_bytes()],
            ));
        }
        let root = self.object(properties);

        let mut superblock = b"\x89HDF\r\n\x1a\n".to_vec();
        let versions_and_word_sizes = [0, 0, 0, 0, 0, 8, 8, 0];
        let group_tree_ranks_and_flags = words(2, &[4, 16, 0, 0]);
        superblock.extend(versions_and_word_sizes);
        superblock.extend(group_tree_ranks_and_flags);
        superblock.extend(words(
            8,
            &[0, NOWHERE, self.0.len() as u64, NOWHERE, 0, root],
        ));
        self.0[..superblock.len()].copy_from_slice(&superblock);
        self.0
    }
}
