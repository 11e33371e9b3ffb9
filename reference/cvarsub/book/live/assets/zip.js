// Writes and reads zip files, with no library and no network.
//
// A zip holds each file after a short header. Then comes a directory, with an entry for each file.
// Last comes an ending, which says where the directory is. Numbers have their lowest byte first.

// The fields of those three parts, in order, each with its length in bytes.
const FILE_FIELDS = {
  versionNeeded: 2, flags: 2, method: 2, time: 2, date: 2,
  checksum: 4, packedSize: 4, size: 4, nameLength: 2, extraLength: 2,
};
const ZIP_HEADER = { signature: 4, ...FILE_FIELDS };
const ZIP_ENTRY = {
  signature: 4, versionMadeBy: 2, ...FILE_FIELDS,
  commentLength: 2, disk: 2, innerAttributes: 2, outerAttributes: 4, headerStart: 4,
};
const ZIP_ENDING = {
  signature: 4, disk: 2, directoryDisk: 2, entriesOnDisk: 2, entries: 2,
  directorySize: 4, directoryStart: 4, commentLength: 2,
};

// The format fixes all of these numbers.
const SIGNATURES = { header: 0x04034b50, entry: 0x02014b50, ending: 0x06054b50 };
const ZIP_VERSION = 20;
const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED_FLAG = 0x1;
const LONGEST_COMMENT = 0xffff;
const FIRST_ZIP_YEAR = 1980;
const CRC_POLYNOMIAL = 0xedb88320;

const DAMAGED = "it is damaged. Download or copy it again";

// Return the CRC-32 of some bytes, which is the checksum that a zip keeps of each file.
function crc32(bytes) {
  let remainder = 0xffffffff;
  for (const byte of bytes) {
    remainder ^= byte;
    for (let bit = 0; bit < 8; bit++) {
      const isOdd = remainder & 1;
      remainder >>>= 1;
      if (isOdd) remainder ^= CRC_POLYNOMIAL;
    }
  }
  return ~remainder >>> 0; // `>>> 0` reads the 32 bits as a number without a sign
}

// Return the bytes of one part of a zip. A field that `values` lacks is 0.
function packFields(layout, values) {
  const bytes = [];
  for (const [field, length] of Object.entries(layout)) {
    const value = values[field] ?? 0;
    for (let place = 0; place < length; place++) bytes.push(value >>> (8 * place));
  }
  return Uint8Array.from(bytes); // this keeps the lowest 8 bits of each number
}

// Read the fields of the part that begins at `start`. The result's `end` is where they end.
function unpackFields(layout, bytes, start) {
  const values = {};
  let position = start;
  for (const [field, length] of Object.entries(layout)) {
    const digits = bytes.subarray(position, position + length);
    values[field] = digits.reduceRight((number, digit) => 256 * number + digit, 0);
    position += length;
  }
  return { ...values, end: position };
}

// A zip keeps the local date in 16 bits, and the local time in 16 more, to the nearest 2 seconds.
function packTime(milliseconds) {
  const moment = new Date(Math.max(milliseconds, new Date(FIRST_ZIP_YEAR, 0, 1)));
  const years = moment.getFullYear() - FIRST_ZIP_YEAR;
  return {
    date: (years << 9) | ((moment.getMonth() + 1) << 5) | moment.getDate(),
    time: (moment.getHours() << 11) | (moment.getMinutes() << 5) | (moment.getSeconds() >> 1),
  };
}

function unpackTime({ date, time }) {
  const day = [FIRST_ZIP_YEAR + (date >> 9), ((date >> 5) & 15) - 1, date & 31];
  const clock = [time >> 11, (time >> 5) & 63, 2 * (time & 31)];
  return new Date(...day, ...clock).getTime();
}

// Return a zip of the files, as a Blob. Each file is {name, text, saved}.
// They are small, so we do not compress them.
function writeZip(files) {
  const body = [];
  const directory = [];
  for (const file of files) {
    const name = new TextEncoder().encode(file.name);
    const data = new TextEncoder().encode(file.text);
    const fields = {
      versionMadeBy: ZIP_VERSION,
      versionNeeded: ZIP_VERSION,
      method: STORED,
      ...packTime(file.saved),
      checksum: crc32(data),
      packedSize: data.length,
      size: data.length,
      nameLength: name.length,
      headerStart: totalLength(body),
    };
    body.push(packFields(ZIP_HEADER, { ...fields, signature: SIGNATURES.header }), name, data);
    directory.push(packFields(ZIP_ENTRY, { ...fields, signature: SIGNATURES.entry }), name);
  }
  const ending = packFields(ZIP_ENDING, {
    signature: SIGNATURES.ending,
    entriesOnDisk: files.length,
    entries: files.length,
    directorySize: totalLength(directory),
    directoryStart: totalLength(body),
  });
  return new Blob([...body, ...directory, ending], { type: "application/zip" });
}

function totalLength(pieces) {
  return pieces.reduce((total, piece) => total + piece.length, 0);
}

// List the files in a zip. Each is {name, size, saved, read}, where `read` gives its bytes.
// The message of an error is a clause that says what is wrong with the zip.
function readZip(bytes) {
  const ending = findEnding(bytes);
  const files = [];
  let position = ending.directoryStart;
  while (files.length < ending.entries) {
    const entry = unpackFields(ZIP_ENTRY, bytes, position);
    if (entry.signature !== SIGNATURES.entry) throw new Error(DAMAGED);
    const nameEnd = entry.end + entry.nameLength;
    const name = new TextDecoder().decode(bytes.subarray(entry.end, nameEnd));
    const read = () => unpackFile(bytes, entry);
    files.push({ name, size: entry.size, saved: unpackTime(entry), read });
    position = nameEnd + entry.extraLength + entry.commentLength;
  }
  return files;
}

// A comment may follow the ending, so we search for it backward.
function findEnding(bytes) {
  const latest = bytes.length - packFields(ZIP_ENDING, {}).length;
  const earliest = Math.max(0, latest - LONGEST_COMMENT);
  for (let start = latest; start >= earliest; start--) {
    const { signature } = unpackFields({ signature: 4 }, bytes, start);
    if (signature === SIGNATURES.ending) return unpackFields(ZIP_ENDING, bytes, start);
  }
  const beginsAsZip = unpackFields(ZIP_HEADER, bytes, 0).signature === SIGNATURES.header;
  throw new Error(beginsAsZip ? DAMAGED : "it is not a zip. Choose your cvarsub-work.zip");
}

// Return the content of the file that an entry of the directory describes.
async function unpackFile(bytes, entry) {
  if (entry.flags & ENCRYPTED_FLAG) throw new Error("it is locked with a password");
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new Error("it is compressed in an unusual way. Unpack it, and make an ordinary zip");
  }
  const header = unpackFields(ZIP_HEADER, bytes, entry.headerStart);
  const start = header.end + header.nameLength + header.extraLength;
  let data = bytes.subarray(start, start + entry.packedSize);
  if (entry.method === DEFLATED) data = await inflate(data, entry.size);
  if (data.length !== entry.size || crc32(data) !== entry.checksum) throw new Error(DAMAGED);
  return data;
}

// Undo the compression of a file that should have `size` bytes.
async function inflate(packed, size) {
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
  const reader = stream.getReader();
  const data = new Uint8Array(size);
  let filled = 0;
  try {
    let piece = await reader.read();
    while (!piece.done) {
      data.set(piece.value, filled); // this fails if the file is longer than it should be
      filled += piece.value.length;
      piece = await reader.read();
    }
  } catch {
    throw new Error(DAMAGED);
  }
  return data.subarray(0, filled);
}
