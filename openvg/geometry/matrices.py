"""3x3 matrices, in the order of vgLoadMatrix: sx, shy, w0, shx, sy, w1, tx, ty, w2 (6.6)."""

from math import cos, hypot, radians, sin

from egl_openvg.floats import finite
from egl_openvg.limits import MAX_FLOAT

Matrix = tuple[float, ...]

IDENTITY: Matrix = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0)
_NEARLY_ZERO = 1e-12


def affine(sx: float, shy: float, shx: float, sy: float, tx: float, ty: float) -> Matrix:
    return sx, shy, 0.0, shx, sy, 0.0, tx, ty, 1.0


def translation(x: float, y: float) -> Matrix:
    return affine(1.0, 0.0, 0.0, 1.0, x, y)


def rotation(degrees: float) -> Matrix:
    angle = radians(degrees % 360)
    c, s = cos(angle), sin(angle)
    if degrees % 90 == 0:  # Quarter turns keep pixels exactly on the grid.
        c, s = float(round(c)), float(round(s))
    return affine(c, s, -s, c, 0.0, 0.0)


def affine_part(m: Matrix) -> Matrix:
    return affine(m[0], m[1], m[3], m[4], m[6], m[7])


def is_affine(m: Matrix) -> bool:
    return m[2] == 0 and m[5] == 0 and m[8] == 1


def multiply(left: Matrix, right: Matrix) -> Matrix:
    a, b, c, d, e, f, g, h, i = left
    r, s, t, u, v, w, x, y, z = right
    product = (
        a * r + d * s + g * t, b * r + e * s + h * t, c * r + f * s + i * t,
        a * u + d * v + g * w, b * u + e * v + h * w, c * u + f * v + i * w,
        a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z,
    )  # fmt: skip
    return product if hypot(*product) < MAX_FLOAT else tuple(map(finite, product))


def is_invertible(m: Matrix) -> bool:
    """A determinant counts as zero if it is no more than the rounding error of its terms."""
    a, b, c, d, e, f, g, h, i = m
    if c == 0 and f == 0:
        determinant, size = (a * e - b * d) * i, (abs(a * e) + abs(b * d)) * abs(i)
    else:
        terms = a * e * i, -a * f * h, b * f * g, -b * d * i, c * d * h, -c * e * g
        determinant, size = sum(terms), sum(map(abs, terms))
    return abs(determinant) > _NEARLY_ZERO * size + MAX_FLOAT**-2


def invert(m: Matrix) -> Matrix:
    a, b, c, d, e, f, g, h, i = m
    adjugate = (
        e * i - f * h, c * h - b * i, b * f - c * e,
        f * g - d * i, a * i - c * g, c * d - a * f,
        d * h - e * g, b * g - a * h, a * e - b * d,
    )  # fmt: skip
    determinant = a * adjugate[0] + b * adjugate[3] + c * adjugate[6]
    return tuple(entry / determinant for entry in adjugate)


def apply(m: Matrix, point: complex) -> complex:
    """Map a point through an affine matrix."""
    x, y = point.real, point.imag
    return complex(m[0] * x + m[3] * y + m[6], m[1] * x + m[4] * y + m[7])


def apply_to_vector(m: Matrix, vector: complex) -> complex:
    return complex(m[0], m[1]) * vector.real + complex(m[3], m[4]) * vector.imag


def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


def magnification(m: Matrix) -> float:
    """The most that an affine matrix stretches any length."""
    return (hypot(m[0] + m[4], m[1] - m[3]) + hypot(m[0] - m[4], m[1] + m[3])) / 2


def square_to_quad(p0: complex, p1: complex, p2: complex, p3: complex) -> Matrix | None:
    """Map (0, 0), (1, 0), (0, 1) and (1, 1) to the points, unless three are in a line (17.2)."""
    corners = (p0, p1, p2), (p1, p3, p0), (p2, p0, p3), (p3, p2, p1)
    if any(abs(cross(a - o, b - o)) <= 1e-7 * abs(a - o) * abs(b - o) for o, a, b in corners):
        return None
    one, two, skew = p1 - p3, p2 - p3, p0 - p1 + p3 - p2
    w0, w1 = cross(skew, two) / cross(one, two), cross(one, skew) / cross(one, two)
    across, up = p1 - p0 + w0 * p1, p2 - p0 + w1 * p2
    return across.real, across.imag, w0, up.real, up.imag, w1, p0.real, p0.imag, 1.0
