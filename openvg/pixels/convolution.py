"""Weighted sums of neighbouring pixels (12.4).

Each function takes colours with a border wide enough for the kernel, and gives them without it.
"""

from math import ceil

from egl_openvg.libraries import Array, np

_LONGEST_DIRECT_KERNEL = 40


def convolve(colours: Array, kernel: Array) -> Array:
    """`kernel` is indexed by column and then by row."""
    height, width = colours.shape[1] - kernel.shape[1] + 1, colours.shape[2] - kernel.shape[0] + 1
    total = np.zeros((4, height, width), np.float32)
    for (i, j), weight in np.ndenumerate(kernel[::-1, ::-1]):
        if weight:
            total += colours[:, j : j + height, i : i + width] * np.float32(weight)
    return total


def convolve_separably(colours: Array, across: Array, up: Array) -> Array:
    return _along_rows(_along_rows(colours, across).swapaxes(1, 2), up).swapaxes(1, 2)


def gaussian(deviation: float) -> Array:
    """Give a kernel of odd length that sums to 1."""
    radius = ceil(4 * deviation)
    weights: Array = np.exp(-0.5 * (np.arange(-radius, radius + 1) / max(deviation, 0.05)) ** 2)
    weights /= weights.sum()
    return weights


def _along_rows(colours: Array, kernel: Array) -> Array:
    if len(kernel) <= _LONGEST_DIRECT_KERNEL:
        return convolve(colours, kernel[:, None])
    width = colours.shape[2]
    length = 1 << (width - 1).bit_length()
    spectrum = np.fft.rfft(colours, length) * np.fft.rfft(kernel, length)
    return np.fft.irfft(spectrum, length)[..., len(kernel) - 1 : width].astype(np.float32)
