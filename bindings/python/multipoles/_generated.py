"""The constants and signatures of multipoles.h."""

import numpy as np

# Begin generated code: `make header` rewrites it.
OK = 0
EXACT = 100
MAX_ORDER = 16
MAX_MASSES = 16
MAX_IMAGES = 80
LAW_LINEAR = 0
LAW_QUADRATIC = 1
LAW_SQUARE_ROOT = 2
LAW_LOGARITHMIC = 3
LAW_TABLE = 4
ERROR_NULL_POINTER = -1
ERROR_BAD_LENGTH = -2
ERROR_BAD_ORDER = -3
ERROR_BAD_RHO = -4
ERROR_BAD_GAMMA = -5
ERROR_BAD_TOLERANCE = -6
ERROR_BAD_SEPARATION = -7
ERROR_BAD_MASS_RATIO = -8
ERROR_BAD_MASS_COUNT = -9
ERROR_BAD_MASS = -10
ERROR_BAD_POSITION = -11
ERROR_BAD_CONVERGENCE = -12
ERROR_BAD_SHEAR = -13
ERROR_BAD_SOURCE = -14
ERROR_SMALL_CAPACITY = -15
ERROR_BAD_LAW = -16
ERROR_BAD_COEFFICIENTS = -17
ERROR_BAD_MOMENTS = -18
ERROR_BAD_U = -19
ERROR_BAD_OPTIONS = -20
ERROR_BAD_THREADS = -21
ERROR_BAD_BANDS = -22
ERROR_BAD_DEGREE = -23
ERROR_BAD_STEP = -24
ERROR_BAD_JACOBIAN = -25
ERROR_BAD_PHI = -26
ERROR_OVERLAP = -27
ERROR_BAD_ARGC = -28
ERROR_BAD_SHAPE = -29
ERROR_BAD_SOURCE_COUNT = -30
ERROR_MOVING_LENS = -31
ERROR_NO_MEMORY = -32
ERROR_BAD_ABSOLUTE_TOLERANCE = -33
ERROR_BAD_ALLOW_NEGATIVE = -34
ERROR_INTERNAL = -99
FLAG_INEXACT = 101
FLAG_SINGULAR = 102
FLAG_UNSOLVED = 103
FLAG_BAD_POINT = 104

POINT = np.dtype(
    [
        ("z", np.complex128),
        ("zeta", np.complex128),
        ("z_tangent", np.complex128),
        ("zeta_tangent", np.complex128),
        ("phi", np.float64),
        ("jacobian", np.float64),
        ("curve", np.int64),
    ]
)
_OPTIONS = {
    "size": "l",
    "law": "i",
    "n_threads": "i",
    "n_bands": "l",
    "n_coefficients": "l",
    "coefficients": "p",
    "absolute_tolerance": "absolute_tolerance",
    "allow_negative": "l",
}
# The result, then the arguments: i is int32_t, l int64_t, p a pointer. A double has its name.
_SIGNATURES = {
    "version": "text",
    "status_message": "text i",
    "simd_level": "text",
    "mu": "i i l p p",
    "quadrupole": "i l p rho gamma p",
    "hexadecapole": "i l p rho gamma p",
    "totals": "i i l p p rho gamma p",
    "totals_moments": "i i l p p rho p p",
    "taylor": "i i l p p",
    "lens_new": "i l p p convergence shear_re shear_im p",
    "lens_new_binary": "i s q p",
    "lens_new_moving": "i l l p p convergence shear_re shear_im p",
    "lens_new_binary_moving": "i l p q p",
    "lens_free": "void p",
    "images": "i p x y l p p",
    "w": "i p i l p p",
    "gamma_from_u": "i u p",
    "moments": "i i l p i p",
    "expand": "i p i l p p rho gamma p",
    "magnify": "i p l p p rho gamma tolerance p p",
    "binary": "i s q x y rho gamma tolerance p",
    "single": "i u rho gamma tolerance p",
    "magnify_extended": "i p l p p rho tolerance p p p p p",
    "centroid": "i p l p p rho gamma tolerance p p p",
    "gradient_size": "i p p",
    "gradient": "i p l p p rho gamma tolerance p p p",
    "map_new": "i p rho gamma tolerance p",
    "map_magnify": "i p l p p p",
    "map_free": "void p",
    "caustics": "i p step l p p",
    "cusps": "i p l p p",
    "j_curves": "i p jacobian step l p p",
    "phi_lines": "i p phi step l p p",
    "boundary_lines": "i p step l p p",
    "extrema": "i p l p p",
    "saddles": "i p l p p",
    "outlines": "i p x y rho step l p p",
    "caustic_distance": "i p l p p p",
}
# End generated code.
