"""Writes simulated recordings to the current folder, for docs/recordings.md. It needs NumPy."""

import numpy as np

random = np.random.default_rng(0)

# 12 cells of 3,000 frames, which bleach.
frames = np.arange(3000)
events = (random.random((12, 3000)) < 0.01) * random.uniform(0.6, 1.6, (12, 3000))
cells = np.array([np.convolve(x, np.exp(-frames / 20))[:3000] for x in events])
np.save("cells.npy", cells + np.exp(-frames / 4000) + 0.12 * random.normal(size=cells.shape))

# 40 traces of 500 samples, over 9 dipping layers.
squared = (np.pi * np.arange(-25, 26) / 14) ** 2
wavelet = (1 - 2 * squared) * np.exp(-squared)
layers = np.zeros((40, 500))
for depth in range(40, 450, 50):
    bend = np.cumsum(random.normal(random.uniform(-0.4, 0.4), 0.4, 40)).round().astype(int)
    layers[np.arange(40), depth + bend] = random.choice([-1, 1]) * random.uniform(0.5, 1.5)
line = np.array([np.convolve(x, wavelet, "same") for x in layers])
np.save("line.npy", line + 0.1 * random.normal(size=line.shape))

# One scan of 800 samples with 6 echoes, in 8 bits.
ticks = np.arange(-12, 13)
pulse = np.cos(1.1 * ticks) * np.exp(-((ticks / 5) ** 2))
echoes = np.zeros(800)
echoes[[90, 300, 318, 470, 610, 700]] = [210, -70, 35, 160, -25, 60]
scan = np.convolve(echoes, pulse, "same") + 3 + 1.5 * random.normal(size=800)
np.savetxt("pulse.txt", pulse)
np.savetxt("scan.txt", scan.round().clip(-128, 127), fmt="%d")

# A chromatogram of 4 tailing peaks on a slope, against minutes.
samples = np.arange(1500)
signal = 2 + samples / 1000 + 0.05 * random.normal(size=1500)
for place, width, area in [(300.3, 5, 900), (342.8, 6, 350), (760.5, 9, 1500), (1180.1, 12, 200)]:
    peak = np.convolve(np.exp(-0.5 * ((samples - place) / width) ** 2), np.exp(-samples / width))
    signal += area * peak[:1500] / peak.sum()
table = np.column_stack([samples / 100, signal])
np.savetxt("run.csv", table, fmt="%.5g", delimiter=",", header="minutes,signal", comments="")
