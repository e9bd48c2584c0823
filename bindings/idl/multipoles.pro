; multipoles for IDL and GDL. Call MULTIPOLES once, which compiles this whole file.
; multipoles.h documents the ranges and the accuracy of every call.
;
; Every argument is converted to the type that the library needs. A refused call raises an error
; and a flagged one prints a warning, unless you ask for its STATUS: then it is yours to check,
; and the result of a refused call is NaN.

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
    ERROR_INTERNAL: -99L, $
    FLAG_INEXACT: 101L, $
    FLAG_SINGULAR: 102L, $
    FLAG_UNSOLVED: 103L, $
    FLAG_BAD_POINT: 104L}
end

function multipoles_library
  compile_opt idl2, hidden
  common multipoles_common, library
  return, library
end

function multipoles_status_message, status
  compile_opt idl2
  text = bytarr(512)
  void = call_external(multipoles_library(), 'multipoles_idl_status_message', long(status[0]), 512LL, text)
  return, string(text)
end

pro multipoles_check, status, seen
  compile_opt idl2, hidden
  if status eq 0 || keyword_set(seen) then return
  if status lt 0 then message, multipoles_status_message(status)
  message, multipoles_status_message(status), /informational
end

pro multipoles_require, valid
  compile_opt idl2, hidden
  constants = multipoles_constants()
  if ~valid then multipoles_check, constants.error_bad_shape
end

; One DOUBLE, or the default if the value is undefined.
function multipoles_real, value, default
  compile_opt idl2, hidden
  return, n_elements(value) eq 0 ? double(default) : double(value[0])
end

; An order or a degree that is safe to size an array with. One out of range stays out of range.
function multipoles_order, order
  compile_opt idl2, hidden
  return, long((order[0] > (-1)) < 99)
end

function multipoles_count, values
  compile_opt idl2, hidden
  return, long64(n_elements(values))
end

; The count of sources.
function multipoles_sources, x, y
  compile_opt idl2, hidden
  multipoles_require, n_elements(x) gt 0 && n_elements(x) eq n_elements(y)
  return, multipoles_count(x)
end

; The length of the first dimension; `n` receives how many such rows there are.
function multipoles_rows, values, n
  compile_opt idl2, hidden
  multipoles_require, n_elements(values) gt 0
  each = long((size(values, /dimensions))[0] > 1)
  n = multipoles_count(values) / each
  return, each
end

; A lens is a pointer to its handle, so that freeing it through one copy is seen by all.
function multipoles_handle, lens
  compile_opt idl2, hidden
  return, ptr_valid(lens[0]) ? long64(*lens[0]) : 0LL
end

function multipoles_version
  compile_opt idl2
  text = bytarr(64)
  multipoles_check, call_external(multipoles_library(), 'multipoles_idl_version', 64LL, text)
  return, string(text)
end

function multipoles_simd_level
  compile_opt idl2
  text = bytarr(64)
  multipoles_check, call_external(multipoles_library(), 'multipoles_idl_simd_level', 64LL, text)
  return, string(text)
end

; From w[order + 1, n] to mu[order / 2 + 1, n].
function multipoles_mu, w, status=status
  compile_opt idl2
  order = multipoles_rows(w, n) - 1L
  mu = dblarr(order / 2 + 1, n) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_mu', long(order), long64(n), dcomplex(w), mu)
  multipoles_check, status, arg_present(status)
  return, mu
end

; From w[3, n] to [A0, A2].
function multipoles_quadrupole, w, rho, gamma=gamma, status=status
  compile_opt idl2
  multipoles_require, multipoles_rows(w, n) eq 3
  a = dblarr(2) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_quadrupole', long64(n), dcomplex(w), $
    double(rho[0]), multipoles_real(gamma, 0), a)
  multipoles_check, status, arg_present(status)
  return, a
end

; From w[5, n] to [A0, A2, A4].
function multipoles_hexadecapole, w, rho, gamma=gamma, status=status
  compile_opt idl2
  multipoles_require, multipoles_rows(w, n) eq 5
  a = dblarr(3) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_hexadecapole', long64(n), dcomplex(w), $
    double(rho[0]), multipoles_real(gamma, 0), a)
  multipoles_check, status, arg_present(status)
  return, a
end

; From w[order + 1, total(n_images)] to one total for each source. MOMENTS replaces GAMMA.
function multipoles_totals, n_images, w, rho, gamma=gamma, moments=moments, status=status
  compile_opt idl2
  order = multipoles_rows(w, n) - 1L
  multipoles_require, total(long64(n_images), /integer) eq n
  a = dblarr(n_elements(n_images)) + !values.d_nan
  if n_elements(moments) eq 0 then begin
    status = call_external(multipoles_library(), 'multipoles_idl_totals', long(order), $
      multipoles_count(a), long64(n_images), dcomplex(w), double(rho[0]), multipoles_real(gamma, 0), a)
  endif else begin
    multipoles_require, n_elements(moments) eq order / 2
    status = call_external(multipoles_library(), 'multipoles_idl_totals_moments', long(order), $
      multipoles_count(a), long64(n_images), dcomplex(w), double(rho[0]), double(moments), a)
  endelse
  multipoles_check, status, arg_present(status)
  return, a
end

; From w[degree, n] to a[degree * (degree + 3) / 2, n].
function multipoles_taylor, w, status=status
  compile_opt idl2
  degree = multipoles_order(multipoles_rows(w, n))
  a = dcomplexarr(degree * (degree + 3) / 2, n) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_taylor', long(degree), long64(n), dcomplex(w), a)
  multipoles_check, status, arg_present(status)
  return, a
end

function multipoles_gamma_from_u, u
  compile_opt idl2
  gamma = dblarr(1) + !values.d_nan
  multipoles_check, call_external(multipoles_library(), 'multipoles_idl_gamma_from_u', double(u[0]), gamma)
  return, gamma[0]
end

function multipoles_moments, law, coefficients, order
  compile_opt idl2
  moments = dblarr((multipoles_order(order) / 2) > 1) + !values.d_nan
  multipoles_check, call_external(multipoles_library(), 'multipoles_idl_moments', long(law[0]), $
    multipoles_count(coefficients), double(coefficients), multipoles_order(order), moments)
  return, order[0] eq 0 ? !null : moments
end

function multipoles_binary, s, q, x, y, rho, gamma=gamma, tolerance=tolerance, status=status
  compile_opt idl2
  multipoles_require, multipoles_sources(x, y) eq 1
  a = dblarr(1) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_binary', double(s[0]), double(q[0]), $
    double(x[0]), double(y[0]), double(rho[0]), multipoles_real(gamma, 0), multipoles_real(tolerance, 1d-4), a)
  multipoles_check, status, arg_present(status)
  return, a[0]
end

function multipoles_lens_new, mass, position, convergence=convergence, shear=shear, status=status
  compile_opt idl2
  multipoles_require, n_elements(mass) eq n_elements(position)
  gamma = n_elements(shear) eq 0 ? dcomplex(0) : dcomplex(shear[0])
  handle = lon64arr(1)
  status = call_external(multipoles_library(), 'multipoles_idl_lens_new', multipoles_count(mass), $
    double(mass), dcomplex(position), multipoles_real(convergence, 0), double(gamma), double(imaginary(gamma)), $
    handle)
  multipoles_check, status, arg_present(status)
  return, status eq 0 ? ptr_new(handle[0]) : ptr_new()
end

function multipoles_lens_new_binary, s, q, status=status
  compile_opt idl2
  handle = lon64arr(1)
  status = call_external(multipoles_library(), 'multipoles_idl_lens_new_binary', double(s[0]), $
    double(q[0]), handle)
  multipoles_check, status, arg_present(status)
  return, status eq 0 ? ptr_new(handle[0]) : ptr_new()
end

pro multipoles_lens_free, lens
  compile_opt idl2
  handle = lon64arr(1)
  handle[0] = multipoles_handle(lens)
  multipoles_check, call_external(multipoles_library(), 'multipoles_idl_lens_free', handle)
  ptr_free, lens[0]
end

function multipoles_images, lens, x, y, status=status
  compile_opt idl2
  z = dcomplexarr(80)
  n = lon64arr(1)
  status = call_external(multipoles_library(), 'multipoles_idl_images', multipoles_handle(lens), $
    double(x[0]), double(y[0]), multipoles_count(z), z, n)
  multipoles_check, status, arg_present(status)
  return, n[0] eq 0 ? !null : z[0:n[0] - 1]
end

; From z[n] to w[order + 1, n].
function multipoles_w, lens, order, z, status=status
  compile_opt idl2
  w = dcomplexarr((multipoles_order(order) + 1) > 1, n_elements(z)) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_w', multipoles_handle(lens), $
    multipoles_order(order), multipoles_count(z), dcomplex(z), w)
  multipoles_check, status, arg_present(status)
  return, w
end

function multipoles_expand, lens, order, x, y, rho, gamma=gamma, status=status
  compile_opt idl2
  a = dblarr(multipoles_sources(x, y)) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_expand', multipoles_handle(lens), $
    multipoles_order(order), multipoles_count(a), double(x), double(y), multipoles_real(rho, 0), $
    multipoles_real(gamma, 0), a)
  multipoles_check, status, arg_present(status)
  return, a
end

function multipoles_magnify, lens, x, y, rho, gamma=gamma, tolerance=tolerance, outcome=outcome, status=status
  compile_opt idl2
  a = dblarr(multipoles_sources(x, y)) + !values.d_nan
  outcome = lonarr(n_elements(x))
  status = call_external(multipoles_library(), 'multipoles_idl_magnify', multipoles_handle(lens), $
    multipoles_count(a), double(x), double(y), double(rho[0]), multipoles_real(gamma, 0), $
    multipoles_real(tolerance, 1d-4), a, outcome)
  multipoles_check, status, arg_present(status)
  return, a
end

; coefficients[*, band] holds a band's coefficients. The result and CENTROID are [band, source].
function multipoles_magnify_extended, lens, x, y, rho, law, coefficients, tolerance=tolerance, $
  threads=threads, error=error, centroid=centroid, outcome=outcome, status=status
  compile_opt idl2
  n = multipoles_sources(x, y)
  each = multipoles_rows(coefficients, bands)
  wanted = arg_present(centroid)
  a = dblarr(bands, n) + !values.d_nan
  error = dblarr(n) + !values.d_nan
  centroid = dcomplexarr(bands, wanted ? n : 1) + !values.d_nan
  outcome = lonarr(n)
  status = call_external(multipoles_library(), 'multipoles_idl_magnify_extended', multipoles_handle(lens), $
    long64(n), double(x), double(y), double(rho[0]), multipoles_real(tolerance, 1d-4), long(law[0]), $
    long(multipoles_real(threads, 1)), long64(bands), long64(each), double(coefficients), a, error, $
    long(wanted), centroid, outcome)
  multipoles_check, status, arg_present(status)
  return, a
end

; Returns the centroids; A receives the magnifications.
function multipoles_centroid, lens, x, y, rho, gamma=gamma, tolerance=tolerance, a=a, outcome=outcome, $
  status=status
  compile_opt idl2
  a = dblarr(multipoles_sources(x, y)) + !values.d_nan
  centroid = dcomplexarr(n_elements(x)) + !values.d_nan
  outcome = lonarr(n_elements(x))
  status = call_external(multipoles_library(), 'multipoles_idl_centroid', multipoles_handle(lens), $
    multipoles_count(a), double(x), double(y), double(rho[0]), multipoles_real(gamma, 0), $
    multipoles_real(tolerance, 1d-4), a, centroid, outcome)
  multipoles_check, status, arg_present(status)
  return, centroid
end

function multipoles_gradient_size, lens
  compile_opt idl2
  n = lon64arr(1)
  multipoles_check, call_external(multipoles_library(), 'multipoles_idl_gradient_size', multipoles_handle(lens), n)
  return, n[0]
end

; Returns da[derivative, source]; A receives the magnifications.
function multipoles_gradient, lens, x, y, rho, gamma=gamma, tolerance=tolerance, a=a, outcome=outcome, $
  status=status
  compile_opt idl2
  a = dblarr(multipoles_sources(x, y)) + !values.d_nan
  da = dblarr(multipoles_gradient_size(lens), n_elements(x)) + !values.d_nan
  outcome = lonarr(n_elements(x))
  status = call_external(multipoles_library(), 'multipoles_idl_gradient', multipoles_handle(lens), $
    multipoles_count(a), double(x), double(y), double(rho[0]), multipoles_real(gamma, 0), $
    multipoles_real(tolerance, 1d-4), a, da, outcome)
  multipoles_check, status, arg_present(status)
  return, da
end

function multipoles_caustic_distance, lens, x, y, status=status
  compile_opt idl2
  distance = dblarr(multipoles_sources(x, y)) + !values.d_nan
  status = call_external(multipoles_library(), 'multipoles_idl_caustic_distance', multipoles_handle(lens), $
    multipoles_count(distance), double(x), double(y), distance)
  multipoles_check, status, arg_present(status)
  return, distance
end

; Asks a geometry call for its size, then for its points, which it returns as an array of structures.
function multipoles_points, what, lens, level, step
  compile_opt idl2, hidden
  n = lon64arr(1)
  for pass = 0, 1 do begin
    room = n[0]
    raw = dblarr(11, room > 1)
    case what of
      'caustics': status = call_external(multipoles_library(), 'multipoles_idl_caustics', $
        multipoles_handle(lens), multipoles_real(step, 0.02d), long64(room), raw, n)
      'cusps': status = call_external(multipoles_library(), 'multipoles_idl_cusps', $
        multipoles_handle(lens), long64(room), raw, n)
      'j_curves': status = call_external(multipoles_library(), 'multipoles_idl_j_curves', $
        multipoles_handle(lens), double(level[0]), multipoles_real(step, 0.02d), long64(room), raw, n)
      'phi_lines': status = call_external(multipoles_library(), 'multipoles_idl_phi_lines', $
        multipoles_handle(lens), double(level[0]), multipoles_real(step, 0.05d), long64(room), raw, n)
      'boundary_lines': status = call_external(multipoles_library(), 'multipoles_idl_boundary_lines', $
        multipoles_handle(lens), multipoles_real(step, 0.05d), long64(room), raw, n)
      'extrema': status = call_external(multipoles_library(), 'multipoles_idl_extrema', $
        multipoles_handle(lens), long64(room), raw, n)
      'saddles': status = call_external(multipoles_library(), 'multipoles_idl_saddles', $
        multipoles_handle(lens), long64(room), raw, n)
    endcase
    multipoles_check, status
    if n[0] eq 0 then return, !null
  endfor
  zero = dcomplex(0)
  points = replicate({z: zero, zeta: zero, z_tangent: zero, zeta_tangent: zero, phi: 0d, jacobian: 0d, curve: 0LL}, room)
  for field = 0, 3 do points.(field) = reform(dcomplex(raw[2 * field, *], raw[2 * field + 1, *]))
  points.phi = reform(raw[8, *])
  points.jacobian = reform(raw[9, *])
  points.curve = long64(reform(raw[10, *]), 0, room)
  return, points
end

function multipoles_caustics, lens, step=step
  compile_opt idl2
  return, multipoles_points('caustics', lens, 0, step)
end

function multipoles_cusps, lens
  compile_opt idl2
  return, multipoles_points('cusps', lens)
end

function multipoles_j_curves, lens, jacobian, step=step
  compile_opt idl2
  return, multipoles_points('j_curves', lens, jacobian, step)
end

function multipoles_phi_lines, lens, phi, step=step
  compile_opt idl2
  return, multipoles_points('phi_lines', lens, phi, step)
end

function multipoles_boundary_lines, lens, step=step
  compile_opt idl2
  return, multipoles_points('boundary_lines', lens, 0, step)
end

function multipoles_extrema, lens
  compile_opt idl2
  return, multipoles_points('extrema', lens)
end

function multipoles_saddles, lens
  compile_opt idl2
  return, multipoles_points('saddles', lens)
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
  library = file_dirname(here.path) + '/../../../lib/' + name
  if ~file_test(library) then library = name
end
