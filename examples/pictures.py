"""Run the examples of docs/vision.md, and draw its pictures from their variables.

This needs Go, NumPy, SciPy and the package qpbf.
"""

import re
import struct
import subprocess
import tempfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent

# The panels of each picture, as expressions for shades from 0 to 255.
PICTURES = {
    "scene": ["left", "right", "24 * truth"],
    "scribbles": ["np.select([inside, outside], [0, 255], left)", "255 * unary.argmin(-1)", "left * cut.labeling"],
    "stereo": ["left", "24 * costs.argmin(-1)", "24 * stereo"],
    "fusion": ["24 * stereo", "24 * fused", "24 * truth"],
}


def grey_png(shades: Any) -> bytes:
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width = shades.shape
    header = struct.pack(">IIB4x", width, height, 8)
    rows = b"".join(b"\0" + row.tobytes() for row in np.rint(shades).clip(0, 255).astype(np.uint8))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT" + zlib.compress(rows)) + chunk(b"IEND")


def main(scratch: Path) -> None:
    variables: dict[str, Any] = {}
    for block in re.findall(r"(?ms)^```python\n(.*?)^```$", (ROOT / "docs/vision.md").read_text(encoding="utf-8")):
        exec(block, variables)
    for name, panels in PICTURES.items():
        paths = [scratch / f"{k}.png" for k in range(len(panels))]
        for path, panel in zip(paths, panels):
            path.write_bytes(grey_png(eval(panel, variables)))
        sheet = subprocess.check_output(["go", "run", "./examples/beside", *paths], cwd=ROOT)
        (ROOT / "docs" / f"{name}.png").write_bytes(sheet)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
