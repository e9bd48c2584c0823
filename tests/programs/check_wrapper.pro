; Every routine of the IDL wrapper, with arguments of the wrong types on purpose.
pro near, found, expected, tolerance
  if n_elements(found) ne n_elements(expected) then message, 'wrong size'
  if ~array_equal(abs(found / expected - 1) le tolerance, 1) then message, 'wrong value'
end

function refused, lens, rho
  compile_opt idl2
  a = multipoles_magnify(lens, 0.5, 0, rho, status=status)
  return, status lt 0 && ~finite(a[0])
end

; An array where one number is due, and shapes that disagree, are refused into STATUS.
pro check_shapes, lens
  compile_opt idl2
  constants = multipoles_constants()
  pair = [0.01d, 0.05d]
  status = lonarr(14)
  a = multipoles_magnify(lens, pair, pair, pair, status=s) & status[0] = s
  near, ~finite(a[0]) && ~finite(a[1]), 1, 0
  a = multipoles_magnify(lens, pair, pair, 0.01, gamma=pair, status=s) & status[1] = s
  a = multipoles_magnify(lens, pair, pair, 0.01, tolerance=pair, status=s) & status[2] = s
  a = multipoles_magnify(lens, pair, 0, 0.01, status=s) & status[3] = s
  a = multipoles_magnify(lens, dcomplex(pair, pair), pair, 0.01, status=s) & status[4] = s
  a = multipoles_magnify([lens, lens], pair, pair, 0.01, status=s) & status[5] = s
  a = multipoles_binary(pair, 0.1, 0, 0, 0.01, status=s) & status[6] = s
  a = multipoles_lens_new_binary(1, pair, status=s) & status[7] = s
  a = multipoles_lens_new(1, 0, shear=pair, status=s) & status[8] = s
  a = multipoles_lens_new(pair, 0, status=s) & status[9] = s
  a = multipoles_images(lens, pair, pair, status=s) & status[10] = s
  a = multipoles_expand(lens, [2, 4], 0, 0, status=s) & status[11] = s
  a = multipoles_j_curves(lens, pair, status=s) & status[12] = s
  a = multipoles_quadrupole(pair, 0.01, status=s) & status[13] = s
  near, double(status), replicate(constants.error_bad_shape, 14), 0
end

; The saved lens is freed, and another may take its place in memory.
pro check_restore, exact
  compile_opt idl2
  file = getenv('MULTIPOLES_SCRATCH') + '/lens.sav'
  saved = multipoles_lens_new_binary(1.7d, 0.2d)
  save, saved, filename=file
  multipoles_lens_free, saved
  other = multipoles_lens_new_binary(0.5d, 0.9d)
  restore, file
  file_delete, file
  near, multipoles_magnify(saved, 0.5, 0, 0.01d, tolerance=1e-8), exact, 1d-8
end

; A freed map is refused, even once another has taken its place.
pro check_maps, lens, exact
  compile_opt idl2
  constants = multipoles_constants()
  first = multipoles_map_new(lens, 0.1)
  map = multipoles_map_new(lens, 0.01d, tolerance=1e-5)
  multipoles_map_free, first
  multipoles_map_free, first
  third = multipoles_map_new(lens, 0.2)
  near, multipoles_map_magnify(map, replicate(0.5, 300), intarr(300)), replicate(exact, 300), 1d-5
  void = multipoles_map_magnify(first, 0.5, 0, status=status)
  near, double(status), constants.error_null_pointer, 0
  void = multipoles_map_new(lens, -1, status=status)
  near, double(status), constants.error_bad_rho, 0
  multipoles_map_free, map
  multipoles_map_free, third
end

pro check_wrapper
  compile_opt idl2
  series = [6.08605972d, 6.17629262d, 6.18172648d]
  exact = 6.18223286d
  constants = multipoles_constants()
  near, strlen(multipoles_version()) ge 5 && strlen(multipoles_simd_level()) ge 4, 1, 0

  lens = multipoles_lens_new_binary(1.7d, 0.2d)
  z = multipoles_images(lens, 0.5, 0)
  w = multipoles_w(lens, 4b, z)
  near, multipoles_hexadecapole(w, 0.01d), series, 1d-9
  near, multipoles_quadrupole(w[0:2, *], 0.01d, gamma=0), series[0:1], 1d-9
  near, total(abs((multipoles_mu(w))[0, *])), series[0], 1d-9
  near, multipoles_totals(5s, w, 0.01d), series[2], 1d-9
  near, multipoles_totals([5], w, 0.01d, moments=multipoles_moments(constants.law_linear, 0, 4)), series[2], 1d-9
  near, multipoles_taylor(0.5), [dcomplex(2), dcomplex(0, 2d / 3)], 1d-15
  near, multipoles_gamma_from_u(0.5), 0.4d, 1d-15
  near, multipoles_expand(lens, 4.0, [0.5, 0.5], [0, 0], 0.01d), series[[2, 2]], 1d-9
  near, multipoles_magnify(lens, 0.5, 0, 0.01d, tolerance=1e-7, outcome=outcome), exact, 1d-7
  near, double(outcome), constants.exact, 0
  near, multipoles_binary(1.7d, 0.2d, 0.5, 0, 0.01d, tolerance=1e-7), exact, 1d-7
  a = multipoles_magnify_extended(lens, 0.5, 0, 0.01d, constants.law_quadratic, [[0.3, 0.2], [0, 0]], $
    tolerance=1e-7, threads=2, centroid=centroid)
  near, a[1], exact, 1d-7
  dark = multipoles_magnify(lens, 0.5, 0, 0.01d, gamma=1, tolerance=1e-7)
  near, multipoles_magnify_extended(lens, 0.5, 0, 0.01d, constants.law_linear, 2, tolerance=1e-8, $
    absolute_tolerance=1e-5, /allow_negative), 2 * dark - exact, 3d-6
  near, centroid[1], multipoles_centroid(lens, 0.5, 0, 0.01d, tolerance=1e-7), 1d-6

  near, multipoles_single(0, 0.1d, tolerance=1e-8), sqrt(401d), 1d-8
  near, multipoles_expand(multipoles_lens_new_binary_moving([1.7d, -1.7d], 0.2d), 0, [0.5, -0.5], [0, 0]), series[[0, 0]], 1d-9
  moving = multipoles_lens_new_moving([1, 0.2d] / 1.2d, [[-1, 5], [1, -5]] * 1.7d / 6)
  near, multipoles_expand(moving, 0, [0.5, -0.5], [0, 0]), series[[0, 0]], 1d-9

  single = multipoles_lens_new(1, 0)
  near, multipoles_centroid(single, 1, 0, 0), 4d / 3, 1d-14
  near, (multipoles_gradient(single, 1, 0, 0))[0], -8 / 5d^1.5d, 1d-14
  near, multipoles_caustic_distance(single, 3, 4), 5, 1d-15
  near, 1d + n_elements(multipoles_cusps(single)), 1, 0
  near, double([n_elements(multipoles_cusps(lens)), n_elements(multipoles_saddles(lens))]), [6, 3], 0
  near, abs(imaginary((multipoles_extrema(lens)).z)), replicate(1.7d * sqrt(0.2d) / 1.2d, 2), 1d-12
  near, 1d + max((multipoles_caustics(lens, step=0.1)).curve), 1, 0
  near, 1d + max((multipoles_j_curves(lens, -100)).curve), 2, 0
  near, max(abs((multipoles_outlines(lens, 0.5d, 0, 0.01d)).zeta - 0.5d)), 0.01d, 1d-9
  ; More points than the wrapper first has room for.
  fine = multipoles_phi_lines(lens, 1d, step=1d-3)
  near, fine[n_elements(fine) - 1 > 70000].curve, 3d, 1d-9
  near, 1d + max((multipoles_phi_lines(lens, 1)).curve), 4, 0
  near, 1d + max((multipoles_boundary_lines(lens)).curve), 6, 0

  void = multipoles_magnify(lens, !values.d_nan, 0, 0.01, status=status)
  near, double(status), constants.flag_bad_point, 0
  near, strpos(multipoles_status_message(constants.error_bad_rho), 'rho must') ge 0, 1, 0
  near, refused(lens, -1) && ~refused(lens, 0.01), 1, 0
  void = multipoles_lens_new_binary(1, -1, status=status)
  near, double(status), constants.error_bad_mass_ratio, 0
  check_shapes, lens
  check_restore, exact
  check_maps, lens, exact
  copy = lens
  multipoles_lens_free, lens
  multipoles_lens_free, copy
  multipoles_lens_free, single
  near, refused(copy, 0.01), 1, 0
  void = multipoles_gradient(copy, 0.5, 0, 0.01, status=status)
  near, double(status), constants.error_null_pointer, 0
  void = multipoles_cusps(copy, status=status)
  near, double(status), constants.error_null_pointer, 0
  print, 'all checked'

  ; Without STATUS, a refusal stops the program. GDL's CATCH cannot see it from here.
  void = multipoles_magnify(copy, 0.5, 0, 0.01)
  print, 'not stopped'
end
