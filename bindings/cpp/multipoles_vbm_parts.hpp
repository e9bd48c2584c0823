// What the class in multipoles_vbm_class.hpp keeps from call to call. Nothing here is for its callers.
#ifndef MULTIPOLES_VBM_PARTS_HPP
#define MULTIPOLES_VBM_PARTS_HPP

// The headers that build on this one then leave their contents out, so that this is the only error.
#if __cplusplus < 201103L && !defined(_MSC_VER)
#ifndef MULTIPOLES_TOO_OLD
#define MULTIPOLES_TOO_OLD
#error "multipoles needs C++11 or later: compile with -std=c++11, and without -ansi"
#endif
#else

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>

// Only the loader is worth the <complex> that multipoles.hpp brings in.
#if defined(MULTIPOLES_DLOPEN) && !defined(MULTIPOLES_C)
#include "multipoles.hpp"
#elif !defined(MULTIPOLES_C)
#include "multipoles.h"
#define MULTIPOLES_C(name) (&::name)
#endif

namespace multipoles {
namespace detail {
// A limb-darkening law with its two coefficients. The linear law is the quadratic one with a2 = 0.
struct Darkening {
  int law;
  double coefficients[2];

  bool operator==(const Darkening &other) const {
    return law == other.law && coefficients[0] == other.coefficients[0] && coefficients[1] == other.coefficients[1];
  }
};

// The quadrupole of one mass (method eq. 10.1), which is all that most of its epochs need. The library has it too, but a call
// there must check its arguments and hold the floating-point modes. That takes four times as long, and longer than the
// original's whole call. tests/programs/vbm.cpp holds this copy to the library's results.
class Quadrupole {
 public:
  struct Result {
    double mag, centroid, error;
  };

  // Returns whether the source is far enough from the mass for this goal.
  bool find(double u, double rho, const Darkening &darkening, double absolute, double relative, bool with_centroid,
            Result *result) {
    if (!(darkening == darkening_)) weigh(darkening);
    const double w = u * u, area = rho * rho;
    if (!(rho >= 0 && rho <= 1000 && w > 4 * area && w > 1e-30 && w < 1e18 && second_ > 0)) return false;
    const double root = 1 / std::sqrt(w * (w + 4)), inverse = root * root, y = second_ * area * w * inverse * inverse;
    const double light = w + 2 + 4 * (w + 1) * y, smallness = area * (w + 4) * inverse;
    result->mag = light * root;
    // The next term has at most 0.05 in the magnification and 0.06 in the centroid, and those after it add a third.
    result->error = 0.08 * fourth_ * smallness * smallness * result->mag;
    if (with_centroid) result->centroid = u * (w + 3 - 6 * y) / light;
    return !std::isnan(absolute + relative) && result->error < std::max(absolute, relative * result->mag);
  }

 private:
  // Finds what darkening multiplies the terms by. A table, or a law that dips below zero, gets none, and is left to the library.
  void weigh(const Darkening &darkening) {
    double moments[] = {0, 0};
    if (darkening.law != MULTIPOLES_LAW_TABLE) {
      MULTIPOLES_C(multipoles_moments)(darkening.law, 2, darkening.coefficients, 4, moments);
    }
    darkening_ = darkening;
    second_ = 2 * moments[0];
    fourth_ = std::max(3 * moments[1], 1.0);
  }

  Darkening darkening_ = {MULTIPOLES_LAW_QUADRATIC, {0, 0}};
  double second_ = 1, fourth_ = 1;
};

// A lens, or the status that says why there is none.
struct KeptLens {
  std::shared_ptr<multipoles_lens> lens;
  int status = MULTIPOLES_ERROR_BAD_MASS_COUNT;

  template <class Function, class... Arguments>
  static KeptLens make(Function function, Arguments... arguments) {
    KeptLens kept;
    multipoles_lens *made = nullptr;
    kept.status = function(arguments..., &made);
    kept.lens.reset(made, MULTIPOLES_C(multipoles_lens_free));
    return kept;
  }

  static KeptLens of_masses(std::int64_t n, const double *mass, const double *position) {
    return make(MULTIPOLES_C(multipoles_lens_new), n, mass, position, 0.0, 0.0, 0.0);
  }

  static KeptLens binary(double s, double q) {
    if (!(s <= 0 || q == 0)) return make(MULTIPOLES_C(multipoles_lens_new_binary), s, q);
    const double mass[] = {1 / (1 + q), q / (1 + q)}, position[] = {-s * mass[1], 0, s * mass[0], 0};
    return of_masses(2, mass, position);
  }

  static KeptLens moving_binary(int n, const double *s, double q) {
    // With no planet, nothing moves.
    if (q == 0 && std::all_of(s, s + std::max(n, 0), [](double each) { return std::isfinite(each); })) return binary(1, 0);
    return make(MULTIPOLES_C(multipoles_lens_new_binary_moving), n, s, q);
  }
};
}  // namespace detail
}  // namespace multipoles

#endif
#endif
