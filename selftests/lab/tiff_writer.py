# SPDX-License-Identifier: GPL-2.0-only
"""Uncompressed TIFF files, in the layouts that Pillow does not write."""

import struct


def pack_row(samples, bits, order):
    if bits == 16:
        return struct.pack(f"{order}{len(samples)}H", *samples)
    digits = "".join(f"{sample:0{bits}b}" for sample in samples)
    digits += "0" * (-len(digits) % 8)
    return int(digits, 2).to_bytes(len(digits) // 8, "big")


def tiff(rows, bits=8, order="<", planar=False, tile=None, tags=()):
    """rows[y][x] is a pixel's samples. Without tiles, a strip has two rows."""
    height, width, channels = len(rows), len(rows[0]), len(rows[0][0])
    across, down = (tile, tile) if tile else (width, 2)
    planes = [[c] for c in range(channels)] if planar else [range(channels)]

    def block(left, top, plane):
        bottom = top + down if tile else min(top + down, height)
        return b"".join(
            pack_row([rows[y % height][x % width][c]
                      for x in range(left, left + across) for c in plane],
                     bits, order)
            for y in range(top, bottom))

    blocks = [block(left, top, plane) for plane in planes
              for top in range(0, height, down)
              for left in range(0, width, across)]
    sizes = [len(data) for data in blocks]
    offsets = [8 + sum(sizes[:i]) for i in range(len(sizes))]
    fields = {256: [width], 257: [height], 258: [bits] * channels, 259: [1],
              262: [2 if channels > 2 else 1], 277: [channels],
              284: [1 + planar]}
    if tile:
        fields.update({322: [tile], 323: [tile], 324: offsets, 325: sizes})
    else:
        fields.update({273: offsets, 278: [down], 279: sizes})
    fields.update(tags)

    body, directory = b"".join(blocks), struct.pack(order + "H", len(fields))
    for tag, values in sorted(fields.items()):
        value = struct.pack(f"{order}{len(values)}H", *values)
        if len(value) > 4:
            body, value = body + value, struct.pack(order + "I", 8 + len(body))
        directory += struct.pack(order + "HHI4s", tag, 3, len(values), value)
    magic = b"II*\0" if order == "<" else b"MM\0*"
    return (magic + struct.pack(order + "I", 8 + len(body)) + body + directory
            + bytes(4))
