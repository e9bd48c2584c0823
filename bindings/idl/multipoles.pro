; multipoles for IDL and GDL. Call MULTIPOLES once, which compiles this whole file.
; multipoles.h documents the ranges and the accuracy of every call.
;
; Every argument is converted to the type that the library needs, and an array is refused where one
; number is due. A refused call raises an error and a flagged one prints a warning, unless you ask for
; its STATUS: then it is yours to check, and the result of a refused call is NaN.

; Begin generated code: `make header` rewrites it.
function multipoles_constants
  compile_opt idl2
  return, { $
    OK: 0L, $
    EXACT: 100L, $
    MAX_ORDER: 16L, $
    MAX_MASSES: 16L, $
    MAX_IMAGES: 80L, $
    LAW_LINEAR: 0L, $
    LAW_QUADRATIC: 1L, $
    LAW_SQUARE_ROOT: 2L, $
    LAW_LOGARITHMIC: 3L, $
    LAW_TABLE: 4L, $
    ERROR_NULL_POINTER: -1L, $
    ERROR_BAD_LENGTH: -2L, $
    ERROR_BAD_ORDER: -3L, $
    ERROR_BAD_RHO: -4L, $
    ERROR_BAD_GAMMA: -5L, $
    ERROR_BAD_TOLERANCE: -6L, $
    ERROR_BAD_SEPARATION: -7L, $
    ERROR_BAD_MASS_RATIO: -8L, $
    ERROR_BAD_MASS_COUNT: -9L, $
    ERROR_BAD_MASS: -10L, $
    ERROR_BAD_POSITION: -11L, $
    ERROR_BAD_CONVERGENCE: -12L, $
    ERROR_BAD_SHEAR: -13L, $
    ERROR_BAD_SOURCE: -14L, $
    ERROR_SMALL_CAPACITY: -15L, $
    ERROR_BAD_LAW: -16L, $
    ERROR_BAD_COEFFICIENTS: -17L, $
    ERROR_BAD_MOMENTS: -18L, $
    ERROR_BAD_U: -19L, $
    ERROR_BAD_OPTIONS: -20L, $
    ERROR_BAD_THREADS: -21L, $
    ERROR_BAD_BANDS: -22L, $
    ERROR_BAD_DEGREE: -23L, $
    ERROR_BAD_STEP: -24L, $
    ERROR_BAD_JACOBIAN: -25L, $
    ERROR_BAD_PHI: -26L, $
    ERROR_OVERLAP: -27L, $
    ERROR_BAD_ARGC: -28L, $
    ERROR_BAD_SHAPE: -29L, $
    ERROR_BAD_SOURCE_COUNT: -30L, $
    ERROR_MOVING_LENS: -31L, $
    ERROR_NO_MEMORY: -32L, $
    ERROR_BAD_ABSOLUTE_TOLERANCE: -33L, $
    ERROR_BAD_ALLOW_NEGATIVE: -34L, $
    ERROR_INTERNAL: -99L, $
    FLAG_INEXACT: 101L, $
    FLAG_SINGULAR: 102L, $
    FLAG_UNSOLVED: 103L, $
    FLAG_BAD_POINT: 104L}
end

function multipoles_c_version, capacity, text
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_version', long64(capacity), text)
end

function multipoles_c_status_message, status, capacity, text
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(status) && multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_status_message', multipoles_int32(status), $
    long64(capacity), text)
end

function multipoles_c_simd_level, capacity, text
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_simd_level', long64(capacity), text)
end

function multipoles_c_mu, order, n_images, w, mu
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(order) && multipoles_is_scalar(n_images) && multipoles_is_numbers(w)) then $
    return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_mu', multipoles_int32(order), $
    long64(n_images), dcomplex(w), mu)
end

function multipoles_c_quadrupole, n_images, w, rho, gamma, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n_images) && multipoles_is_numbers(w) && multipoles_is_scalar(rho) && $
    multipoles_is_scalar(gamma)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_quadrupole', long64(n_images), dcomplex(w), $
    double(rho), double(gamma), a)
end

function multipoles_c_hexadecapole, n_images, w, rho, gamma, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n_images) && multipoles_is_numbers(w) && multipoles_is_scalar(rho) && $
    multipoles_is_scalar(gamma)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_hexadecapole', long64(n_images), dcomplex(w), $
    double(rho), double(gamma), a)
end

function multipoles_c_totals, order, n, n_images, w, rho, gamma, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(order) && multipoles_is_scalar(n) && multipoles_is_reals(n_images) && $
    multipoles_is_numbers(w) && multipoles_is_scalar(rho) && multipoles_is_scalar(gamma)) then return, $
    multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_totals', multipoles_int32(order), long64(n), $
    long64(n_images), dcomplex(w), double(rho), double(gamma), a)
end

function multipoles_c_totals_moments, order, n, n_images, w, rho, moments, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(order) && multipoles_is_scalar(n) && multipoles_is_reals(n_images) && $
    multipoles_is_numbers(w) && multipoles_is_scalar(rho) && multipoles_is_reals(moments)) then return, $
    multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_totals_moments', multipoles_int32(order), $
    long64(n), long64(n_images), dcomplex(w), double(rho), double(moments), a)
end

function multipoles_c_taylor, degree, n_images, w, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(degree) && multipoles_is_scalar(n_images) && multipoles_is_numbers(w)) then $
    return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_taylor', multipoles_int32(degree), $
    long64(n_images), dcomplex(w), a)
end

function multipoles_c_lens_new, n_masses, mass, position, convergence, shear_re, shear_im, lens
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n_masses) && multipoles_is_reals(mass) && multipoles_is_numbers(position) && $
    multipoles_is_scalar(convergence) && multipoles_is_scalar(shear_re) && multipoles_is_scalar(shear_im)) $
    then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_lens_new', long64(n_masses), double(mass), $
    dcomplex(position), double(convergence), double(shear_re), double(shear_im), lens)
end

function multipoles_c_lens_new_binary, s, q, lens
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(s) && multipoles_is_scalar(q)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_lens_new_binary', double(s), double(q), lens)
end

function multipoles_c_lens_new_moving, n, n_masses, mass, position, convergence, shear_re, shear_im, lens
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n) && multipoles_is_scalar(n_masses) && multipoles_is_reals(mass) && $
    multipoles_is_numbers(position) && multipoles_is_scalar(convergence) && multipoles_is_scalar(shear_re) $
    && multipoles_is_scalar(shear_im)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_lens_new_moving', long64(n), long64(n_masses), $
    double(mass), dcomplex(position), double(convergence), double(shear_re), double(shear_im), lens)
end

function multipoles_c_lens_new_binary_moving, n, s, q, lens
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n) && multipoles_is_reals(s) && multipoles_is_scalar(q)) then return, $
    multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_lens_new_binary_moving', long64(n), double(s), $
    double(q), lens)
end

function multipoles_c_lens_free, lens
  compile_opt idl2, hidden
  return, call_external(multipoles_library(), 'multipoles_idl_lens_free', lens)
end

function multipoles_c_images, lens, x, y, capacity, z, n_images
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(x) && multipoles_is_scalar(y) && multipoles_is_scalar(capacity)) then return, $
    multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_images', handle, $
    double(x), double(y), long64(capacity), z, n_images)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_w, lens, order, n_images, z, w
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(order) && multipoles_is_scalar(n_images) && multipoles_is_numbers(z)) then $
    return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_w', handle, $
    multipoles_int32(order), long64(n_images), dcomplex(z), w)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_gamma_from_u, u, gamma
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(u)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_gamma_from_u', double(u), gamma)
end

function multipoles_c_moments, law, n_coefficients, coefficients, order, moments
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(law) && multipoles_is_scalar(n_coefficients) && $
    multipoles_is_reals(coefficients) && multipoles_is_scalar(order)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_moments', multipoles_int32(law), $
    long64(n_coefficients), double(coefficients), multipoles_int32(order), moments)
end

function multipoles_c_expand, lens, order, n, x, y, rho, gamma, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(order) && multipoles_is_scalar(n) && multipoles_is_reals(x) && $
    multipoles_is_reals(y) && multipoles_is_scalar(rho) && multipoles_is_scalar(gamma)) then return, $
    multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_expand', handle, $
    multipoles_int32(order), long64(n), double(x), double(y), double(rho), double(gamma), a)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_magnify, lens, n, x, y, rho, gamma, tolerance, a, outcome
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n) && multipoles_is_reals(x) && multipoles_is_reals(y) && $
    multipoles_is_scalar(rho) && multipoles_is_scalar(gamma) && multipoles_is_scalar(tolerance)) then $
    return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_magnify', handle, $
    long64(n), double(x), double(y), double(rho), double(gamma), double(tolerance), a, outcome)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_binary, s, q, x, y, rho, gamma, tolerance, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(s) && multipoles_is_scalar(q) && multipoles_is_scalar(x) && $
    multipoles_is_scalar(y) && multipoles_is_scalar(rho) && multipoles_is_scalar(gamma) && $
    multipoles_is_scalar(tolerance)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_binary', double(s), double(q), double(x), $
    double(y), double(rho), double(gamma), double(tolerance), a)
end

function multipoles_c_single, u, rho, gamma, tolerance, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(u) && multipoles_is_scalar(rho) && multipoles_is_scalar(gamma) && $
    multipoles_is_scalar(tolerance)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_single', double(u), double(rho), $
    double(gamma), double(tolerance), a)
end

function multipoles_c_magnify_extended, lens, n, x, y, rho, tolerance, law, n_threads, n_bands, $
  n_coefficients, coefficients, a, error, wanted, centroid, outcome, absolute_tolerance, allow_negative
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n) && multipoles_is_reals(x) && multipoles_is_reals(y) && $
    multipoles_is_scalar(rho) && multipoles_is_scalar(tolerance) && multipoles_is_scalar(law) && $
    multipoles_is_scalar(n_threads) && multipoles_is_scalar(n_bands) && multipoles_is_scalar(n_coefficients) $
    && multipoles_is_reals(coefficients) && multipoles_is_scalar(wanted) && $
    multipoles_is_scalar(absolute_tolerance) && multipoles_is_scalar(allow_negative)) then return, $
    multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_magnify_extended', $
    handle, long64(n), double(x), double(y), double(rho), double(tolerance), multipoles_int32(law), $
    multipoles_int32(n_threads), long64(n_bands), long64(n_coefficients), double(coefficients), a, error, $
    multipoles_int32(wanted), centroid, outcome, double(absolute_tolerance), long64(allow_negative))
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_centroid, lens, n, x, y, rho, gamma, tolerance, a, centroid, outcome
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n) && multipoles_is_reals(x) && multipoles_is_reals(y) && $
    multipoles_is_scalar(rho) && multipoles_is_scalar(gamma) && multipoles_is_scalar(tolerance)) then $
    return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_centroid', handle, $
    long64(n), double(x), double(y), double(rho), double(gamma), double(tolerance), a, centroid, outcome)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_gradient_size, lens, size
  compile_opt idl2, hidden
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_gradient_size', handle, $
    size)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_gradient, lens, n, x, y, rho, gamma, tolerance, a, da, outcome
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n) && multipoles_is_reals(x) && multipoles_is_reals(y) && $
    multipoles_is_scalar(rho) && multipoles_is_scalar(gamma) && multipoles_is_scalar(tolerance)) then $
    return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_gradient', handle, $
    long64(n), double(x), double(y), double(rho), double(gamma), double(tolerance), a, da, outcome)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_map_new, lens, rho, gamma, tolerance, map
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(rho) && multipoles_is_scalar(gamma) && multipoles_is_scalar(tolerance)) then $
    return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_map_new', handle, $
    double(rho), double(gamma), double(tolerance), map)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_map_magnify, map, n, x, y, a
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(map) && multipoles_is_scalar(n) && multipoles_is_reals(x) && $
    multipoles_is_reals(y)) then return, multipoles_bad_shape()
  return, call_external(multipoles_library(), 'multipoles_idl_map_magnify', long64(map), long64(n), $
    double(x), double(y), a)
end

function multipoles_c_map_free, map
  compile_opt idl2, hidden
  return, call_external(multipoles_library(), 'multipoles_idl_map_free', map)
end

function multipoles_c_caustics, lens, step, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(step) && multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_caustics', handle, $
    double(step), long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_cusps, lens, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_cusps', handle, $
    long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_j_curves, lens, jacobian, step, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(jacobian) && multipoles_is_scalar(step) && multipoles_is_scalar(capacity)) then $
    return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_j_curves', handle, $
    double(jacobian), double(step), long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_phi_lines, lens, phi, step, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(phi) && multipoles_is_scalar(step) && multipoles_is_scalar(capacity)) then $
    return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_phi_lines', handle, $
    double(phi), double(step), long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_boundary_lines, lens, step, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(step) && multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_boundary_lines', handle, $
    double(step), long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_extrema, lens, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_extrema', handle, $
    long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_saddles, lens, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_saddles', handle, $
    long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_outlines, lens, x, y, rho, step, capacity, points, n_points
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(x) && multipoles_is_scalar(y) && multipoles_is_scalar(rho) && $
    multipoles_is_scalar(step) && multipoles_is_scalar(capacity)) then return, multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_outlines', handle, $
    double(x), double(y), double(rho), double(step), long64(capacity), points, n_points)
  void = multipoles_c_lens_free(handle)
  return, status
end

function multipoles_c_caustic_distance, lens, n, x, y, distance
  compile_opt idl2, hidden
  if ~(multipoles_is_scalar(n) && multipoles_is_reals(x) && multipoles_is_reals(y)) then return, $
    multipoles_bad_shape()
  status = multipoles_open(lens, handle)
  if status eq 0 then status = call_external(multipoles_library(), 'multipoles_idl_caustic_distance', $
    handle, long64(n), double(x), double(y), distance)
  void = multipoles_c_lens_free(handle)
  return, status
end
; End generated code.

function multipoles_library
  compile_opt idl2, hidden
  common multipoles_common, library
  return, library
end

function multipoles_bad_shape
  compile_opt idl2, hidden
  constants = multipoles_constants()
  return, constants.error_bad_shape
end

function multipoles_is_numbers, values
  compile_opt idl2, hidden
  return, n_elements(values) gt 0
end

; DOUBLE would drop an imaginary part in silence.
function multipoles_is_reals, values
  compile_opt idl2, hidden
  return, n_elements(values) gt 0 && size(values, /type) ne 6 && size(values, /type) ne 9
end

function multipoles_is_scalar, value
  compile_opt idl2, hidden
  return, n_elements(value) eq 1 && multipoles_is_reals(value)
end

; LONG would wrap a large number round into range.
function multipoles_int32, value
  compile_opt idl2, hidden
  return, long((double(value) > (-2d9)) < 2d9)
end

function multipoles_given, value, default
  compile_opt idl2, hidden
  return, n_elements(value) eq 0 ? default : value
end

; The count, if the shapes agree. Otherwise two of it, which the call then refuses as a bad shape.
function multipoles_agreed, count, agree
  compile_opt idl2, hidden
  return, agree ? long64(count) : replicate(long64(count), 2)
end

function multipoles_sources, x, y
  compile_opt idl2, hidden
  return, multipoles_agreed(n_elements(x), n_elements(x) eq n_elements(y))
end

; An order or a degree that is safe to size an array with.
function multipoles_order, order
  compile_opt idl2, hidden
  return, multipoles_is_scalar(order) ? (multipoles_int32(order[0]) > 0) < 99 : 0L
end

; The length of the first dimension; `n` receives how many such rows there are.
function multipoles_rows, values, n
  compile_opt idl2, hidden
  each = long((size(values, /dimensions))[0] > 1)
  n = n_elements(values) / each
  return, each
end

; Room for a result, which stays NaN if the call is refused.
function multipoles_blank, rows, columns, complex=complex
  compile_opt idl2, hidden
  nan = keyword_set(complex) ? dcomplex(!values.d_nan, !values.d_nan) : !values.d_nan
  return, n_elements(columns) eq 0 ? replicate(nan, rows > 1) : replicate(nan, rows > 1, columns > 1)
end

function multipoles_status_message, status
  compile_opt idl2
  text = bytarr(512)
  multipoles_check, multipoles_c_status_message(status, n_elements(text), text)
  return, string(text)
end

pro multipoles_check, status, seen
  compile_opt idl2, hidden
  if status eq 0 || keyword_set(seen) then return
  if status lt 0 then message, multipoles_status_message(status)
  message, multipoles_status_message(status), /informational
end

; A lens points to its parameters and holds no address, so it survives SAVE and RESTORE. Each call
; makes the library's lens anew. One that was freed gives a null handle, which every call refuses.
function multipoles_open, lens, handle
  compile_opt idl2, hidden
  handle = lon64arr(1)
  if n_elements(lens) gt 1 then return, multipoles_bad_shape()
  if n_elements(lens) eq 0 || size(lens, /type) ne 10 || ~ptr_valid(lens[0]) then return, 0L
  if size(*lens[0], /type) ne 8 then return, 0L
  made = *lens[0]
  case made.call of
    'lens_new': return, multipoles_c_lens_new(n_elements(made.mass), made.mass, made.position, $
      made.convergence, double(made.shear), imaginary(dcomplex(made.shear)), handle)
    'lens_new_binary': return, multipoles_c_lens_new_binary(made.s, made.q, handle)
    'lens_new_moving': return, multipoles_c_lens_new_moving(n_elements(made.position) / n_elements(made.mass), $
      n_elements(made.mass), made.mass, made.position, made.convergence, double(made.shear), $
      imaginary(dcomplex(made.shear)), handle)
    'lens_new_binary_moving': return, multipoles_c_lens_new_binary_moving(n_elements(made.s), made.s, made.q, handle)
  endcase
end

; Returns the lens with these parameters, or a null pointer if the library refuses them.
function multipoles_make, parameters, agree, status, seen
  compile_opt idl2, hidden
  lens = ptr_new(parameters)
  handle = lon64arr(1)
  status = agree ? multipoles_open(lens, handle) : multipoles_bad_shape()
  void = multipoles_c_lens_free(handle)
  if status ne 0 then ptr_free, lens
  multipoles_check, status, seen
  return, status eq 0 ? lens : ptr_new()
end

function multipoles_version
  compile_opt idl2
  text = bytarr(64)
  multipoles_check, multipoles_c_version(n_elements(text), text)
  return, string(text)
end

function multipoles_simd_level
  compile_opt idl2
  text = bytarr(64)
  multipoles_check, multipoles_c_simd_level(n_elements(text), text)
  return, string(text)
end

; From w[order + 1, n] to mu[order / 2 + 1, n].
function multipoles_mu, w, status=status
  compile_opt idl2
  order = multipoles_rows(w, n) - 1L
  mu = multipoles_blank(order / 2 + 1, n)
  status = multipoles_c_mu(order, n, w, mu)
  multipoles_check, status, arg_present(status)
  return, mu
end

; From w[3, n] to [A0, A2].
function multipoles_quadrupole, w, rho, gamma=gamma, status=status
  compile_opt idl2
  agree = multipoles_rows(w, n) eq 3
  a = multipoles_blank(2)
  status = multipoles_c_quadrupole(multipoles_agreed(n, agree), w, rho, multipoles_given(gamma, 0), a)
  multipoles_check, status, arg_present(status)
  return, a
end

; From w[5, n] to [A0, A2, A4].
function multipoles_hexadecapole, w, rho, gamma=gamma, status=status
  compile_opt idl2
  agree = multipoles_rows(w, n) eq 5
  a = multipoles_blank(3)
  status = multipoles_c_hexadecapole(multipoles_agreed(n, agree), w, rho, multipoles_given(gamma, 0), a)
  multipoles_check, status, arg_present(status)
  return, a
end

; From w[order + 1, total(n_images)] to one total for each source. MOMENTS replaces GAMMA.
function multipoles_totals, n_images, w, rho, gamma=gamma, moments=moments, status=status
  compile_opt idl2
  order = multipoles_rows(w, images) - 1L
  agree = total(long64(multipoles_given(n_images, 0)), /integer) eq images
  n = multipoles_agreed(n_elements(n_images), agree && (n_elements(moments) eq 0 || n_elements(moments) eq order / 2))
  a = multipoles_blank(n_elements(n_images))
  if n_elements(moments) eq 0 then begin
    status = multipoles_c_totals(order, n, n_images, w, rho, multipoles_given(gamma, 0), a)
  endif else begin
    status = multipoles_c_totals_moments(order, n, n_images, w, rho, moments, a)
  endelse
  multipoles_check, status, arg_present(status)
  return, a
end

; From w[degree, n] to a[degree * (degree + 3) / 2, n].
function multipoles_taylor, w, status=status
  compile_opt idl2
  degree = multipoles_order(multipoles_rows(w, n))
  a = multipoles_blank(degree * (degree + 3) / 2, n, /complex)
  status = multipoles_c_taylor(degree, n, w, a)
  multipoles_check, status, arg_present(status)
  return, a
end

function multipoles_gamma_from_u, u, status=status
  compile_opt idl2
  gamma = multipoles_blank(1)
  status = multipoles_c_gamma_from_u(u, gamma)
  multipoles_check, status, arg_present(status)
  return, gamma[0]
end

function multipoles_moments, law, coefficients, order, status=status
  compile_opt idl2
  moments = multipoles_blank(multipoles_order(order) / 2)
  status = multipoles_c_moments(law, n_elements(coefficients), coefficients, order, moments)
  multipoles_check, status, arg_present(status)
  return, status eq 0 && multipoles_order(order) eq 0 ? !null : moments
end

function multipoles_single, u, rho, gamma=gamma, tolerance=tolerance, status=status
  compile_opt idl2
  a = multipoles_blank(1)
  status = multipoles_c_single(u, rho, multipoles_given(gamma, 0), multipoles_given(tolerance, 1d-4), a)
  multipoles_check, status, arg_present(status)
  return, a[0]
end

function multipoles_binary, s, q, x, y, rho, gamma=gamma, tolerance=tolerance, status=status
  compile_opt idl2
  a = multipoles_blank(1)
  status = multipoles_c_binary(s, q, x, y, rho, multipoles_given(gamma, 0), multipoles_given(tolerance, 1d-4), a)
  multipoles_check, status, arg_present(status)
  return, a[0]
end

function multipoles_lens_new, mass, position, convergence=convergence, shear=shear, status=status
  compile_opt idl2
  parameters = {call: 'lens_new', mass: mass, position: position, $
    convergence: multipoles_given(convergence, 0), shear: multipoles_given(shear, 0)}
  return, multipoles_make(parameters, n_elements(mass) eq n_elements(position), status, arg_present(status))
end

function multipoles_lens_new_binary, s, q, status=status
  compile_opt idl2
  return, multipoles_make({call: 'lens_new_binary', s: s, q: q}, 1, status, arg_present(status))
end

; position[*, i] holds the masses' positions for source i.
function multipoles_lens_new_moving, mass, position, convergence=convergence, shear=shear, status=status
  compile_opt idl2
  parameters = {call: 'lens_new_moving', mass: mass, position: position, $
    convergence: multipoles_given(convergence, 0), shear: multipoles_given(shear, 0)}
  return, multipoles_make(parameters, multipoles_rows(position) eq n_elements(mass), status, arg_present(status))
end

; One signed separation for each source.
function multipoles_lens_new_binary_moving, s, q, status=status
  compile_opt idl2
  return, multipoles_make({call: 'lens_new_binary_moving', s: s, q: q}, 1, status, arg_present(status))
end

pro multipoles_lens_free, lens
  compile_opt idl2
  ptr_free, lens
end

function multipoles_images, lens, x, y, status=status
  compile_opt idl2
  constants = multipoles_constants()
  z = dcomplexarr(constants.max_images)
  n = lon64arr(1)
  status = multipoles_c_images(lens, x, y, n_elements(z), z, n)
  multipoles_check, status, arg_present(status)
  return, n[0] eq 0 ? !null : z[0:n[0] - 1]
end

; From z[n] to w[order + 1, n].
function multipoles_w, lens, order, z, status=status
  compile_opt idl2
  w = multipoles_blank(multipoles_order(order) + 1, n_elements(z), /complex)
  status = multipoles_c_w(lens, order, n_elements(z), z, w)
  multipoles_check, status, arg_present(status)
  return, w
end

function multipoles_expand, lens, order, x, y, rho, gamma=gamma, status=status
  compile_opt idl2
  a = multipoles_blank(n_elements(x))
  status = multipoles_c_expand(lens, order, multipoles_sources(x, y), x, y, multipoles_given(rho, 0), $
    multipoles_given(gamma, 0), a)
  multipoles_check, status, arg_present(status)
  return, a
end

function multipoles_magnify, lens, x, y, rho, gamma=gamma, tolerance=tolerance, outcome=outcome, status=status
  compile_opt idl2
  a = multipoles_blank(n_elements(x))
  outcome = lonarr(n_elements(a))
  status = multipoles_c_magnify(lens, multipoles_sources(x, y), x, y, rho, multipoles_given(gamma, 0), $
    multipoles_given(tolerance, 1d-4), a, outcome)
  multipoles_check, status, arg_present(status)
  return, a
end

; A map is a key to this table of addresses. So one that was freed, or restored from another process, is
; refused, where its address would crash IDL. Returns its place in the table, or -1.
function multipoles_map_place, map
  compile_opt idl2, hidden
  common multipoles_maps, keys, addresses
  if n_elements(keys) eq 0 || n_elements(map) ne 1 || size(map, /type) ne 14 then return, -1L
  return, (where(keys eq map[0] and addresses ne 0))[0]
end

function multipoles_map_new, lens, rho, gamma=gamma, tolerance=tolerance, status=status
  compile_opt idl2
  common multipoles_maps, keys, addresses
  address = lon64arr(1)
  status = multipoles_c_map_new(lens, rho, multipoles_given(gamma, 0), multipoles_given(tolerance, 1d-4), address)
  multipoles_check, status, arg_present(status)
  if status ne 0 then return, 0LL
  if n_elements(keys) eq 0 then begin
    keys = [long64(systime(1) * 1d6)]
    addresses = [0LL]
  endif
  key = max(keys) + 1
  place = (where(addresses eq 0))[0]
  if place lt 0 then begin
    keys = [keys, key]
    addresses = [addresses, address]
  endif else begin
    keys[place] = key
    addresses[place] = address[0]
  endelse
  return, key
end

function multipoles_map_magnify, map, x, y, status=status
  compile_opt idl2
  common multipoles_maps, keys, addresses
  place = multipoles_map_place(map)
  a = multipoles_blank(n_elements(x))
  status = multipoles_c_map_magnify(place lt 0 ? 0LL : addresses[place], multipoles_sources(x, y), x, y, a)
  multipoles_check, status, arg_present(status)
  return, a
end

pro multipoles_map_free, map
  compile_opt idl2
  common multipoles_maps, keys, addresses
  place = multipoles_map_place(map)
  if place lt 0 then return
  address = [addresses[place]]
  addresses[place] = 0
  void = multipoles_c_map_free(address)
end

; coefficients[*, band] holds a band's coefficients. The result and CENTROID are [band, source].
function multipoles_magnify_extended, lens, x, y, rho, law, coefficients, tolerance=tolerance, $
  threads=threads, error=error, centroid=centroid, outcome=outcome, status=status, $
  absolute_tolerance=absolute_tolerance, allow_negative=allow_negative
  compile_opt idl2
  each = multipoles_rows(coefficients, bands)
  wanted = arg_present(centroid)
  a = multipoles_blank(bands, n_elements(x))
  error = multipoles_blank(n_elements(x))
  centroid = multipoles_blank(bands, wanted ? n_elements(x) : 1, /complex)
  outcome = lonarr(n_elements(error))
  status = multipoles_c_magnify_extended(lens, multipoles_sources(x, y), x, y, rho, $
    multipoles_given(tolerance, 1d-4), law, multipoles_given(threads, 1), bands, each, coefficients, a, error, $
    wanted, centroid, outcome, multipoles_given(absolute_tolerance, 0), keyword_set(allow_negative))
  multipoles_check, status, arg_present(status)
  return, a
end

; Returns the centroids; A receives the magnifications.
function multipoles_centroid, lens, x, y, rho, gamma=gamma, tolerance=tolerance, a=a, outcome=outcome, $
  status=status
  compile_opt idl2
  a = multipoles_blank(n_elements(x))
  centroid = multipoles_blank(n_elements(x), /complex)
  outcome = lonarr(n_elements(a))
  status = multipoles_c_centroid(lens, multipoles_sources(x, y), x, y, rho, multipoles_given(gamma, 0), $
    multipoles_given(tolerance, 1d-4), a, centroid, outcome)
  multipoles_check, status, arg_present(status)
  return, centroid
end

function multipoles_gradient_size, lens, status=status
  compile_opt idl2
  n = lon64arr(1)
  status = multipoles_c_gradient_size(lens, n)
  multipoles_check, status, arg_present(status)
  return, n[0]
end

; Returns da[derivative, source]; A receives the magnifications.
function multipoles_gradient, lens, x, y, rho, gamma=gamma, tolerance=tolerance, a=a, outcome=outcome, $
  status=status
  compile_opt idl2
  a = multipoles_blank(n_elements(x))
  da = multipoles_blank(multipoles_gradient_size(lens, status=status), n_elements(x))
  outcome = lonarr(n_elements(a))
  if status eq 0 then status = multipoles_c_gradient(lens, multipoles_sources(x, y), x, y, rho, $
    multipoles_given(gamma, 0), multipoles_given(tolerance, 1d-4), a, da, outcome)
  multipoles_check, status, arg_present(status)
  return, da
end

function multipoles_caustic_distance, lens, x, y, status=status
  compile_opt idl2
  distance = multipoles_blank(n_elements(x))
  status = multipoles_c_caustic_distance(lens, multipoles_sources(x, y), x, y, distance)
  multipoles_check, status, arg_present(status)
  return, distance
end

; Returns the points of a geometry call as an array of structures. It first offers room for all but the finest
; curves. If that is too little, it asks for their count, and then for them.
function multipoles_points, what, lens, status, seen, first, step, y, rho
  compile_opt idl2, hidden
  n = lon64arr(1)
  for pass = 0, 2 do begin
    room = ([32768LL, 0LL, n[0]])[pass]
    raw = dblarr(11, room > 1, /nozero)
    case what of
      'caustics': status = multipoles_c_caustics(lens, multipoles_given(step, 0.02d), room, raw, n)
      'cusps': status = multipoles_c_cusps(lens, room, raw, n)
      'j_curves': status = multipoles_c_j_curves(lens, first, multipoles_given(step, 0.02d), room, raw, n)
      'phi_lines': status = multipoles_c_phi_lines(lens, first, multipoles_given(step, 0.05d), room, raw, n)
      'boundary_lines': status = multipoles_c_boundary_lines(lens, multipoles_given(step, 0.05d), room, raw, n)
      'outlines': status = multipoles_c_outlines(lens, first, y, rho, multipoles_given(step, 0.02d), room, raw, n)
      'extrema': status = multipoles_c_extrema(lens, room, raw, n)
      'saddles': status = multipoles_c_saddles(lens, room, raw, n)
    endcase
    if status eq (multipoles_constants()).ERROR_SMALL_CAPACITY then continue
    multipoles_check, status, seen
    if status lt 0 || n[0] eq 0 then return, !null
    if room gt 0 then break
  endfor
  room = n[0]
  raw = raw[*, 0:room - 1]
  zero = dcomplex(0)
  points = replicate({z: zero, zeta: zero, z_tangent: zero, zeta_tangent: zero, phi: 0d, jacobian: 0d, curve: 0LL}, room)
  for field = 0, 3 do points.(field) = reform(dcomplex(raw[2 * field, *], raw[2 * field + 1, *]))
  points.phi = reform(raw[8, *])
  points.jacobian = reform(raw[9, *])
  points.curve = long64(reform(raw[10, *]), 0, room)
  return, points
end

function multipoles_caustics, lens, step=step, status=status
  compile_opt idl2
  return, multipoles_points('caustics', lens, status, arg_present(status), 0, step)
end

function multipoles_cusps, lens, status=status
  compile_opt idl2
  return, multipoles_points('cusps', lens, status, arg_present(status))
end

function multipoles_j_curves, lens, jacobian, step=step, status=status
  compile_opt idl2
  return, multipoles_points('j_curves', lens, status, arg_present(status), jacobian, step)
end

function multipoles_phi_lines, lens, phi, step=step, status=status
  compile_opt idl2
  return, multipoles_points('phi_lines', lens, status, arg_present(status), phi, step)
end

function multipoles_boundary_lines, lens, step=step, status=status
  compile_opt idl2
  return, multipoles_points('boundary_lines', lens, status, arg_present(status), 0, step)
end

function multipoles_outlines, lens, x, y, rho, step=step, status=status
  compile_opt idl2
  return, multipoles_points('outlines', lens, status, arg_present(status), x, step, y, rho)
end

function multipoles_extrema, lens, status=status
  compile_opt idl2
  return, multipoles_points('extrema', lens, status, arg_present(status))
end

function multipoles_saddles, lens, status=status
  compile_opt idl2
  return, multipoles_points('saddles', lens, status, arg_present(status))
end

; `path` is that of the shared library. It defaults to MULTIPOLES_LIBRARY, then to the library
; installed with this file.
pro multipoles, path
  compile_opt idl2
  common multipoles_common, library
  library = n_elements(path) gt 0 ? string(path[0]) : getenv('MULTIPOLES_LIBRARY')
  if library ne '' then return
  here = routine_info('multipoles', /source)
  name = !version.os eq 'darwin' ? 'libmultipoles.0.dylib' : 'libmultipoles.so.0'
  windows = strlowcase(!version.os_family) eq 'windows'
  if windows then name = 'multipoles.dll'
  library = file_dirname(here.path) + '/../../../' + (windows ? 'bin/' : 'lib/') + name
  if ~file_test(library) then library = name
end
