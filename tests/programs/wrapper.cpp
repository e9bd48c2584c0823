// Every call of the C++ wrapper, linked or loaded.
#include <array>
#include <multipoles.hpp>

#include "check.h"

namespace mp = multipoles;

template <class Call>
static bool throws(int status, Call call) {
  try {
    call();
  } catch (const mp::Error &error) {
    return error.status() == status && std::string(error.what()).find(mp::status_message(status)) != std::string::npos;
  }
  return false;
}

int main() {
  CHECK(mp::version() == VERSION && !mp::simd_level().empty());
  mp::Lens single({1.0}, {mp::Complex(0, 0)}), lens = single;
  lens = mp::Lens::binary(1.7, 0.2);
  const std::array<double, 1> x = {{0.5}};
  const double y[] = {0};

  const auto z = lens.images(0.5, 0);
  const auto w = lens.w(4, z);
  CHECK(z.size() == 5 && mp::mu(4, w).size() == 15);
  NEAR(mp::mu(0, {mp::Complex(0.5)})[0], 4.0 / 3, 1e-15);
  NEAR(mp::quadrupole(lens.w(2, z), 0.01)[1], A2, 1e-9);
  NEAR(mp::hexadecapole(w, 0.01)[2], A4, 1e-9);
  NEAR(mp::totals(4, {5}, w, 0.01)[0], A4, 1e-9);
  NEAR(mp::totals_moments(4, {5}, w, 0.01, mp::moments(MULTIPOLES_LAW_LINEAR, {0.0}))[0], A4, 1e-9);
  NEAR(mp::taylor(1, {mp::Complex(0.5)})[0].real(), 2.0, 1e-15);
  NEAR(mp::gamma_from_u(0.5), 0.4, 1e-15);
  NEAR(lens.expand(0, mp::Reals(x.data(), 1), y)[0], A0, 1e-9);
  NEAR(lens.magnify(x, y, 0.01, 0, 1e-7)[0], A_EXACT, 1e-7);
  NEAR(mp::binary(1.7, 0.2, 0.5, 0, 0.01, 0, 1e-7), A_EXACT, 1e-7);

  NEAR(mp::single(0, 0.1, 0, 1e-8), sqrt(401.0), 1e-8);
  NEAR(mp::Lens::binary_moving({1.7, -1.7}, 0.2).expand(0, {0.5, -0.5}, {0.0, 0.0})[1], A0, 1e-9);
  NEAR(mp::Lens::moving({1.0}, {mp::Complex(0, 0), mp::Complex(2, 0)}).magnify({1.0, 1.0}, {0.0, 0.0}, 0)[1], 3 / sqrt(5.0), 1e-14);

  const std::vector<double> again(300, 0.5), axis(300, 0.0);
  auto map = mp::Lens::binary(1.7, 0.2).map(0.01, 0, 1e-5);
  NEAR(map.magnify(again, axis).back(), A_EXACT, 1e-5);
  int flag = 0;
  CHECK(isnan(map.magnify({std::nan("")}, y, &flag)[0]) && flag == MULTIPOLES_FLAG_BAD_POINT);
  CHECK(throws(MULTIPOLES_FLAG_BAD_POINT, [&] { map.magnify({std::nan("")}, y); }));
  CHECK(throws(MULTIPOLES_ERROR_MOVING_LENS, [] { mp::Lens::binary_moving({1.7}, 0.2).map(0.01); }));

  mp::Options options;
  options.bands = {{0.5}, {0.0}};
  options.centroid = true;
  const auto result = lens.magnify_extended(x, y, 0.01, options, 1e-7);
  NEAR(result.a[1], A_EXACT, 1e-7);
  CHECK(result.a[0] < result.a[1] && result.centroid.size() == 2 && result.outcome[0] == MULTIPOLES_EXACT);
  options.bands = {{2.0}};
  options.absolute_tolerance = 1e-2;
  options.allow_negative = true;
  const auto beyond = lens.magnify_extended(x, y, 0.01, options, 1e-8);
  CHECK(fabs(beyond.a[0] - (4 * result.a[0] - 3 * A_EXACT)) < 1e-2 && beyond.error[0] > 1e-8);

  NEAR(single.centroid({1.0}, y, 0).centroid[0].real(), 4.0 / 3, 1e-14);
  NEAR(single.gradient({1.0}, y, 0).da[0], -8 / pow(5, 1.5), 1e-14);
  NEAR(single.caustic_distance({3.0}, {4.0})[0], 5.0, 1e-15);
  CHECK(lens.cusps().size() == 6 && lens.extrema().size() == 2 && lens.saddles().size() == 3 && single.cusps().empty());
  CHECK(lens.caustics().back().curve == 0 && lens.j_curves(-100).back().curve == 1);
  CHECK(lens.outlines(0.5, 0, 0.01).back().curve == 4);
  // More points than the wrapper first has room for.
  const auto fine = lens.phi_lines(1, 1e-3);
  CHECK(fine.size() > 70000 && fine.back().curve == 3);
  CHECK(lens.phi_lines(1).back().curve == 3 && lens.boundary_lines().back().curve == 5);

  const std::vector<double> bad = {NAN};
  mp::Outcomes outcome;
  CHECK(throws(MULTIPOLES_ERROR_BAD_RHO, [&] { lens.magnify(x, y, -1); }));
  CHECK(throws(MULTIPOLES_ERROR_BAD_SHAPE, [&] { lens.magnify(x, {0.0, 0.1}, 0.01); }));
  CHECK(throws(MULTIPOLES_ERROR_BAD_SHAPE, [&] { mp::totals(4, {6}, w, 0.01); }));
  CHECK(throws(MULTIPOLES_ERROR_BAD_MASS_RATIO, [] { mp::Lens::binary(1, 0); }));
  CHECK(throws(MULTIPOLES_FLAG_BAD_POINT, [&] { lens.magnify(bad, y, 0.01); }));
  CHECK(isnan(lens.magnify(bad, y, 0.01, 0, 1e-4, &outcome)[0]) && outcome[0] == -MULTIPOLES_FLAG_BAD_POINT);
}
