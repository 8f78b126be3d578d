# SPDX-License-Identifier: GPL-2.0-only
"""The tables of compare and report, worked out again with SciPy."""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps
from scipy import ndimage, stats

from harness import lab, noise, opened
from ktap import rng

COLOURS = "red", "green", "blue"


def results(directory):
    return json.loads(Path(directory, "results.json").read_text())


def scene(size=(64, 64)):
    ramp = Image.linear_gradient("L").resize(size)
    return Image.merge("RGB", (ramp, ramp.rotate(90), ImageOps.invert(ramp)))


def planes(picture):
    return np.atleast_3d(np.asarray(picture, float)).transpose(2, 0, 1)


def entropy(samples):
    return stats.entropy(np.unique(samples, return_counts=True)[1], base=2)


def chi_square(samples, levels=256):
    return stats.chisquare(np.bincount(samples.astype(int).ravel(), minlength=levels))[0]


def correlation(a, b):
    return stats.pearsonr(a.ravel(), b.ravel())[0]


def ssim(a, b, white):
    def mean(samples):
        return ndimage.gaussian_filter(samples, 1.5, truncate=3.5)[5:-5, 5:-5]

    c1, c2, u, v = (0.01 * white) ** 2, (0.03 * white) ** 2, mean(a), mean(b)
    return np.mean((2 * u * v + c1) / (u * u + v * v + c1) * (2 * (mean(a * b) - u * v) + c2)
                   / (mean(a * a) - u * u + mean(b * b) - v * v + c2))


def quality(first, second, white=255):
    """Returns the MSE, PSNR and SSIM of two arrays of planes."""
    mse = np.mean((first - second) ** 2)
    return {"MSE": mse, "PSNR (dB)": 10 * np.log10(white ** 2 / mse),
            "SSIM": np.mean([ssim(a, b, white) for a, b in zip(first, second)])}


def check_row(table, key, expected):
    row, = (row for row in table if key.items() <= row.items())
    for column, value in expected.items():
        tolerance = {"Chi-square": 0.051, "MSE": 0.0051}.get(column, 0.000051)
        assert abs(row[column] - value) < tolerance, (row, column, value)


def check_channels(found, title, picture):
    for colour, plane in zip(COLOURS, planes(picture)):
        key = {"Data": title, "Channel": colour}
        check_row(found["image_channels"], key,
                  {"Entropy (bits)": entropy(plane), "Chi-square": chi_square(plane)})
        check_row(found["neighbours_channels"], key,
                  {"Horizontal": correlation(plane[:, :-1], plane[:, 1:]),
                   "Vertical": correlation(plane[:-1], plane[1:]),
                   "Diagonal": correlation(plane[:-1, :-1], plane[1:, 1:])})
        blocks = [plane[y:y + 16, x:x + 16] for y in range(0, picture.height - 15, 16)
                  for x in range(0, picture.width - 15, 16)]
        check_row(found["local_entropy"], key,
                  {"Blocks": len(blocks),
                   "Local entropy (bits)": np.mean([entropy(block) for block in blocks])})
    check_row(found["image"], {"Data": title}, {"Entropy (bits)": entropy(planes(picture))})


def differences(a, b, white=255):
    return {"NPCR (%)": 100 * np.mean(a != b), "UACI (%)": 100 * np.mean(abs(a - b)) / white}


def check_differences(found, key, first, second):
    for colour, a, b in zip(COLOURS, planes(first), planes(second)):
        check_row(found["npcr_uaci_channels"], {**key, "Channel": colour}, differences(a, b))


def check_files(directory):
    """Each table's CSV has the values of results.json, and its LaTeX as many."""
    for name, rows in results(directory).items():
        if not isinstance(rows, list):
            continue
        with open(f"{directory}/tables/{name}.csv", newline="", encoding="utf-8") as file:
            header, *lines = csv.reader(file, quoting=csv.QUOTE_NONNUMERIC, strict=True)
        assert [{key: None if cell == "" else cell for key, cell in zip(header, line)}
                for line in lines] == rows, name
        latex = Path(f"{directory}/tables/{name}.tex").read_text()
        assert [line.count(" & ") + 1 for line in latex.split(" \\\\\n")[:-1]] \
            == [len(header)] * (len(rows) + 1), name


def test_channels_that_only_pool_to_noise_fail():
    values = [value for value in range(256) for _ in range(48)]
    thirds = Image.merge("RGB", [
        Image.frombytes("L", (64, 64), bytes(rng.sample(values[i:i + 4096], 4096)))
        for i in range(0, len(values), 4096)])
    other = noise("RGB", (64, 64))
    for name, picture in ("plain", scene()), ("thirds", thirds), ("other", other):
        picture.save(name + ".png")
    lab("compare", "-c", "plorenz16", "plain.png", "thirds.png", "other.png",
        "-o", "out")
    found = results("out")
    check_row(found["image"], {"Data": "Your cipher"}, {"Entropy (bits)": 8, "p": 1})
    assert found["verdicts"][0]["Verdict"] == "fails"
    check_channels(found, "Your cipher", thirds)
    check_differences(found, {"Cipher": "Your cipher"}, thirds, other)
    for colour, a, b in zip(COLOURS, planes(scene()), planes(thirds)):
        key = {"Data": "Your cipher", "Channel": colour}
        check_row(found["likeness"], key, {"Correlation": correlation(a, b)})
        check_row(found["quality"], key, quality(a[None], b[None]))
    check_row(found["quality"], {"Data": "Your cipher", "Channel": "all"},
              quality(planes(scene()), planes(thirds)))
    check_files("out")
    counts = Path("out/figures/channel-histograms-6.csv").read_text().split()[1:]
    assert [int(line.split(",")[1]) for line in counts] == thirds.histogram()[256:512]


def test_the_figures_that_papers_quote():
    y, x = np.mgrid[:256, :256]
    plain = 257 * (x // 2 + y // 2)
    cipher = np.minimum(plain + 257 * (x * y % 23), 65535)
    other = np.asarray(noise("I;16", (256, 256)))
    for name, samples in ("plain", plain), ("cipher", cipher), ("other", other):
        Path(name).write_bytes(b"P5 256 256 65535\n" + samples.astype(">u2").tobytes())
    lab("compare", "-c", "plorenz16", "--alpha", "0.1", "plain", "cipher", "other", "-o", "out")
    found = results("out")

    critical = {(row["White"], row["Level"]): list(row.values())[3:]
                for row in found["critical_values"]}
    assert len(critical) == len(found["critical_values"]) == 8
    assert critical[255, 0.05] == [293.25, 99.5693, 33.2824, 33.6447, 7.166341]
    assert critical[255, 0.01] == [310.46, 99.5527, 33.2255, 33.7016, 7.162767]
    assert critical[255, 0.001][:4] == [330.52, 99.5341, 33.1594, 33.7677]
    assert critical[65535, 0.1][0] == round(stats.chi2.isf(0.1, 65535), 2)
    counts = np.arange(1, 257)
    check_row(found["local_entropy"], {"Data": "ChaCha20"},
              {"Blocks": 100,
               "Of noise": stats.binom.pmf(counts, 256, 1 / 256) @ (counts * np.log2(256 / counts))})
    control, = (row for row in found["local_entropy"] if row["Data"] == "ChaCha20")
    z = (control["Local entropy (bits)"] - 7.174966) / 0.0052438
    assert abs(z) < 4 and abs(control["p"] - stats.norm.cdf(z)) < 0.006

    # scikit-image gives these three values, with Gaussian weights.
    check_row(found["quality"], {"Data": "Your cipher"},
              {"MSE": 156.0049, "PSNR (dB)": 26.199420, "SSIM": 0.576353})
    # The first rows of a deep picture are of its top 8 bits.
    for title, shift in ("Your cipher", 8), ("Your cipher, 16 bits", 0):
        a, b, c = (planes(samples >> shift) for samples in (plain, cipher, other))
        white = 65535 >> shift
        check_row(found["quality"], {"Data": title}, quality(a, b, white))
        check_row(found["image"], {"Data": title},
                  {"Entropy (bits)": entropy(b), "Chi-square": chi_square(b, white + 1)})
        check_row(found["npcr_uaci"], {"Cipher": title}, differences(b, c, white))


def test_scatter_plots_and_odd_file_names():
    y, x = np.mgrid[:8, :8]
    Image.fromarray((x + 10 * y).astype("u1")).save("ramp.png")
    names = "=1+1\",\"@x.png", b"\\input{x}$&#^_%~<|>`--\n\xff\xc3\xa9\xc3\xbe\xe6\x97\xa5"
    for name in names:
        shutil.copy("ramp.png", os.fsdecode(name))
    lab("compare", "-c", "plorenz16", *names, "--iv", "12", "-o", "out")
    for panel, step in (1, 1), (5, 10), (9, 11):
        pairs = np.loadtxt(f"out/figures/neighbours-{panel}.csv", delimiter=",", skiprows=1)
        assert set(pairs[:, 1] - pairs[:, 0]) == {step}

    check_files("out")
    assert '"Image","\'=1+1"",""@x.png\'"' in Path("out/tables/run.csv").read_text()
    latex = Path("out/tables/run.tex").read_text()
    for code in b"\\{}^_~<|>`":
        latex = latex.replace(r"\texttt{\symbol{%d}}" % code, "S")
    assert r"'SinputSxS\$\&\#SS\%SSSSS-{}-Sx0aSxfféSxc3SxbeSxe6Sx97Sxa5'" in latex, latex
    assert "\\resizebox" in latex and "{tabular}{ll}" in latex, latex
    # TeX is too large to ask for, but is used where it is there.
    if shutil.which("pdflatex"):
        tables = "".join(r"\noindent\input{%s}\par" % path
                         for path in Path("out/tables").glob("*.tex"))
        said = subprocess.check_output(
            ["pdflatex", "-halt-on-error", "-no-shell-escape",
             r"\documentclass{article}\usepackage{graphicx}\begin{document}%s\end{document}"
             % tables], stdin=subprocess.DEVNULL)
        assert b"Overfull \\hbox" not in said, said


def check_robustness(found, plain, cipher, keying):
    for panel, row in enumerate(found["robustness"][:4], 1):
        damaged = f"out/figures/robustness-{panel}.ppm"
        hit = (planes(Image.open(damaged)) != planes(cipher)).any(0)
        share = (0.001, 0.05, 1 / 16, 1 / 4)[panel - 1]
        assert stats.binomtest(hit.sum(), hit.size, share).pvalue > 0.001, row
        back = planes(opened(lab("image", "decrypt", *keying, damaged, "-o", "/dev/stdout").stdout))
        check_row([row], {"Cipher": "plorenz16"},
                  {"Samples wrong (%)": 100 * np.mean(back != planes(plain)),
                   **quality(planes(plain), back)})
    # A stream cipher without feedback loses only what was damaged.
    assert 24.5 < found["robustness"][7]["Samples wrong (%)"] <= 25


def test_report_uses_the_key_and_the_iv():
    def encrypted(key):
        Path("key").write_bytes(key)
        return opened(lab("image", "encrypt", *keying, "plain.png", "-o",
                          "/dev/stdout").stdout)

    keying = "-c", "plorenz16", "--key-file", "key", "--iv", "1234"
    plain = scene((72, 56))
    plain.paste("white", (0, 0, 9, 9))
    plain.save("plain.png")
    clear = plain.convert("RGBA")
    clear.paste((1, 2, 3, 0), (0, 0, 9, 9))
    clear.save("clear.png")
    Path("text").write_bytes(bytes(3000))
    nudged, cipher = encrypted(b"hidden-1"), encrypted(b"hidden-0")
    said = lab("report", *keying, "--image", "clear.png", "--text", "text",
               "--alpha", "0.002", "-o", "out").stdout
    found = results("out")
    stream = lab("stream", *keying, "--bytes", "3000").stdout

    check_channels(found, "Plain image", plain)
    check_channels(found, "Cipher image", cipher)
    check_differences(found, {"Change": "One bit of the key", "Cipher": "plorenz16"},
                      cipher, nudged)
    check_row(found["entropy"], {"Data": "Ciphertext, your key"},
              {"Chi-square": chi_square(np.frombuffer(stream, "u1"))})
    check_robustness(found, plain, cipher, keying)
    check_files("out")
    assert b"p >= 0.002" in said
    assert {"Setting": "IV", "Value": "0x1234" + "0" * 60} in found["run"]
    for text in said, Path("out/index.html").read_bytes():
        assert b"alpha was flattened" in text and b"password 123456" not in text
    for file in Path("out").rglob("*.*"):
        assert b"hidden-" not in file.read_bytes(), file
