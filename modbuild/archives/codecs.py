"""The ways in which BSA and BA2 archives compress a file. Data passes through in chunks, whatever its size."""

import zlib
from collections.abc import Iterable, Iterator
from enum import Enum

import lz4.block
import lz4.frame

CHUNK = 1024 * 1024
MAX_BLOCK_BYTES = 256 * 1024 * 1024
"""An LZ4 block can only be unpacked whole."""


class Codec(Enum):
    STORED = "stored"
    ZLIB = "zlib"
    LZ4_FRAME = "LZ4 frame"
    LZ4_BLOCK = "LZ4 block"
    """Only read."""


def compressed(chunks: Iterable[bytes], codec: Codec) -> Iterator[bytes]:
    if codec is Codec.STORED:
        yield from chunks
    elif codec is Codec.ZLIB:
        stream = zlib.compressobj()
        yield from map(stream.compress, chunks)
        yield stream.flush()
    else:
        # As in the game's own archives: independent blocks of 64 KB, with no size and no checksum.
        frame = lz4.frame.LZ4FrameCompressor(
            block_size=lz4.frame.BLOCKSIZE_MAX64KB,
            block_linked=False,
            compression_level=lz4.frame.COMPRESSIONLEVEL_MINHC,
        )
        yield frame.begin()
        yield from map(frame.compress, chunks)
        yield frame.flush()


def expanded(chunks: Iterable[bytes], codec: Codec, size: int) -> Iterator[bytes]:
    """Raises `ValueError` if the data is damaged, or as soon as it proves not to hold `size` bytes."""
    left = size
    try:
        for chunk in _EXPANDERS[codec](chunks, size):
            left -= len(chunk)
            if left < 0:
                break
            yield chunk
    except (zlib.error, lz4.block.LZ4BlockError, RuntimeError):
        raise ValueError(f"its {codec.value} data cannot be unpacked") from None
    if left:
        raise ValueError(f"it does not hold the {size} bytes that its record says")


def _stored(chunks: Iterable[bytes], _size: int) -> Iterator[bytes]:
    return iter(chunks)


def _zlib(chunks: Iterable[bytes], _size: int) -> Iterator[bytes]:
    stream = zlib.decompressobj()
    for chunk in chunks:
        while chunk and not stream.eof:
            yield stream.decompress(chunk, CHUNK)
            chunk = stream.unconsumed_tail
    yield stream.flush()


def _lz4_frame(chunks: Iterable[bytes], _size: int) -> Iterator[bytes]:
    frame = lz4.frame.create_decompression_context()
    for chunk in chunks:
        while True:
            data, used, ended = lz4.frame.decompress_chunk(frame, chunk, max_length=CHUNK)
            yield data
            chunk = chunk[used:]
            if ended:
                return
            if not data and not used:
                break


def _lz4_block(chunks: Iterable[bytes], size: int) -> Iterator[bytes]:
    if size > MAX_BLOCK_BYTES:
        raise ValueError(f"it is larger than the limit for one LZ4 block, {MAX_BLOCK_BYTES >> 20} MB")
    yield lz4.block.decompress(b"".join(chunks), uncompressed_size=size)


_EXPANDERS = {Codec.STORED: _stored, Codec.ZLIB: _zlib, Codec.LZ4_FRAME: _lz4_frame, Codec.LZ4_BLOCK: _lz4_block}
