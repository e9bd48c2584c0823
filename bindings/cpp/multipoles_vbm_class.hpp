// The magnification methods of the class VBMicrolensing, served by multipoles.
//
// It follows that library's manual and what its version 5.6.1 does, and holds none of its code.
// docs/migration.md lists the differences. No method throws for its arguments. An object is for one thread.
//
// This file must not bring in <complex>: callers have a global `complex`, and many use namespace std.
#ifndef MULTIPOLES_VBM_CLASS_HPP
#define MULTIPOLES_VBM_CLASS_HPP

#include "multipoles_vbm_parts.hpp"
#ifndef MULTIPOLES_TOO_OLD

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace multipoles {
namespace detail {
class Batch;
}

class VBMicrolensing {
 public:
  enum LDprofiles { LDlinear, LDquadratic, LDsquareroot, LDlog, LDuser };
  enum Method { Singlepoly, Multipoly, Nopoly };

  // The error is under the larger of Tol, and RelTol times the magnification. Nothing beats 1e-8 of it.
  double Tol = 1e-2, RelTol = 0;
  double a1 = 0, a2 = 0;
  // With astrometry, each call leaves the images' centroid in astrox1 and astrox2.
  bool astrometry = false;
  double astrox1 = 0, astrox2 = 0;
  // An estimated bound on the absolute error of the last magnification.
  double therr = 0;
  // The source's position in the last call for a binary or several masses.
  double y_1 = 0, y_2 = 0;
  // The last call's status, as in multipoles.h. Every result that could not be found is NaN.
  int status = MULTIPOLES_OK;

  // These do nothing: there is no table, one method serves every lens, and it needs no hints.
  bool ESPLoff = false, squarecheck = false;
  int minannuli = 1, maxannuli = 100, NPcrit = 200;
  // These count the original's points and annuli. Here they never change.
  int NPS = 1, nannuli = 1;
  double rootaccuracy = 0;
  void LoadESPLTable(const char *) {}
  static void SetESPLtablefile(const char *) {}
  void SetMethod(Method) {}

  void SetLDprofile(LDprofiles profile) { profile_ = profile; }

  // The intensity at each fraction of the source's radius. It is sampled now, at about n values of mu. With
  // none, the law is linear again.
  void SetLDprofile(double (*intensity)(double), int n) {
    if (n <= 0) return SetLDprofile(LDlinear);
    const int steps = std::min(std::max(n, 100), 99999);
    table_.clear();
    for (int k = 0; intensity && k <= steps; k++) {
      const double mu = static_cast<double>(k) / steps;
      table_.insert(table_.end(), {mu, intensity(std::sqrt(1 - mu * mu))});
    }
    profile_ = LDuser;
  }

  // One unit mass. A negative u is on its other side.

  double PSPLMag(double u) {
    const double distance = std::fabs(u);
    if (!(distance < 1e-8 || distance > 1e8)) return one_mass(u, 0, uniform(), point_goal());
    // Out here, each limit is exact to rounding.
    status = u == 0 ? MULTIPOLES_FLAG_SINGULAR : MULTIPOLES_OK;
    therr = 0;
    if (astrometry) astrox1 = distance < 1 ? 1.5 * u : u;
    return u == 0 ? std::numeric_limits<double>::infinity() : std::max(1 / distance, 1.0);
  }

  double ESPLMag(double u, double rho) { return one_mass(u, rho, uniform(), goal(Tol)); }
  double ESPLMag2(double u, double rho) { return one_mass(u, rho, darkening(), goal(Tol)); }
  double ESPLMagDark(double u, double rho) { return ESPLMag2(u, rho); }

  // A binary. The methods that end in Dark set Tol to `accuracy`, as the originals do.

  double BinaryMag0(double s, double q, double y1, double y2) {
    return one(binary(s, q), y1, y2, 0, uniform(), point_goal());
  }

  // The sheet is centred on the lighter mass, and its shear has the opposite sign to ours.
  double BinaryMag0_shear(double s, double q, double y1, double y2, double convergence, double shear_re, double shear_im) {
    const double mass[] = {1 / (1 + q), q / (1 + q)}, left = -s * mass[1], right = s * mass[0];
    const double origin = q < 1 ? right : left, position[] = {left - origin, 0, right - origin, 0};
    const std::array<double, 5> sheared = {{s, q, convergence, shear_re, shear_im}};
    if (!sheared_.lens || sheared != sheared_parameters_) {
      sheared_ = detail::KeptLens::make(MULTIPOLES_C(multipoles_lens_new), 2, mass, position, convergence, -shear_re, -shear_im);
    }
    sheared_parameters_ = sheared;
    const double mag = one(sheared_, y1 - origin, y2, 0, uniform(), point_goal());
    y_1 = y1;
    if (astrometry) astrox1 += origin;
    return mag;
  }

  double BinaryMag(double s, double q, double y1, double y2, double rho, double accuracy) {
    return one(binary(s, q), y1, y2, rho, uniform(), goal(accuracy));
  }

  double BinaryMag2(double s, double q, double y1, double y2, double rho) {
    return one(binary(s, q), y1, y2, rho, darkening(), goal(Tol));
  }

  double BinaryMagDark(double s, double q, double y1, double y2, double rho, double accuracy) {
    Tol = accuracy;
    return BinaryMag2(s, q, y1, y2, rho);
  }

  // The linear law, for each of n_bands values of a1. The centroid and therr are the last band's.
  void BinaryMagMultiDark(double s, double q, double y1, double y2, double rho, const double *a1_list, int n_bands,
                          double *mag_list, double accuracy) {
    Tol = accuracy;
    std::vector<double> coefficients;
    for (int k = 0; k < n_bands; k++) coefficients.insert(coefficients.end(), {a1_list[k], 0.0});
    std::vector<Centroid> centroids(coefficients.size() / 2 + 1, Centroid{nan(), nan()});
    const Bands bands = {MULTIPOLES_LAW_QUADRATIC, std::max(n_bands, 0), 2, coefficients.data()};
    double error = nan();
    ask(binary(s, q), Sources{1, &y1, &y2, rho}, bands, goal(Tol), mag_list, &error, centroids.data());
    const std::size_t last = static_cast<std::size_t>(std::max(n_bands, 1)) - 1;
    leave(n_bands > 0 ? mag_list[last] : nan(), error, centroids[last]);
  }

  // Any number of masses: x, y and the mass for each. The masses are scaled to a total of 1.

  void SetLensGeometry(int n, const double *parameters) {
    double total = 0;
    for (int k = 0; k < n; k++) total += parameters[3 * k + 2];
    std::vector<double> masses, positions;
    for (int k = 0; k < n; k++) {
      positions.insert(positions.end(), {parameters[3 * k], parameters[3 * k + 1]});
      masses.push_back(parameters[3 * k + 2] / std::fabs(total));
    }
    if (masses != masses_ || positions != positions_) {
      multiple_ = detail::KeptLens::of_masses(n, masses.data(), positions.data());
      masses_.swap(masses);
      positions_.swap(positions);
    }
    status = multiple_.status;
  }

  // With the masses apart from their positions, which are of any type that has `re` and `im`.
  template <class Position>
  void SetLensGeometry(int n, const double *masses, const Position *positions) {
    std::vector<double> parameters;
    for (int k = 0; k < n; k++) parameters.insert(parameters.end(), {positions[k].re, positions[k].im, masses[k]});
    SetLensGeometry(n, parameters.data());
  }

  double MultiMag0(double y1, double y2) { return one(multiple_, y1, y2, 0, uniform(), point_goal()); }
  double MultiMag(double y1, double y2, double rho) { return one(multiple_, y1, y2, rho, uniform(), goal(Tol)); }
  double MultiMag2(double y1, double y2, double rho) { return one(multiple_, y1, y2, rho, darkening(), goal(Tol)); }

  double MultiMag(double y1, double y2, double rho, double accuracy) {
    return one(multiple_, y1, y2, rho, uniform(), goal(accuracy));
  }

  double MultiMagDark(double y1, double y2, double rho, double accuracy) {
    Tol = accuracy;
    return MultiMag2(y1, y2, rho);
  }

  // The array forms take n epochs at once, which is several times faster, and faster still in time order. With
  // astrometry, x1 and x2 receive the centroids unless they are null. The fields are left as by the last epoch.

  void ESPLMag2(const double *u, double rho, double *mags, int n, double *x1 = nullptr) {
    const std::vector<double> zeros(static_cast<std::size_t>(std::max(n, 0)));
    const double across = astrox2;
    many(single(), Sources{n, u, zeros.data(), rho}, mags, x1, nullptr);
    astrox2 = across;
  }

  void BinaryMag2(double s, double q, const double *y1, const double *y2, double rho, double *mags, int n,
                  double *x1 = nullptr, double *x2 = nullptr) {
    many(binary(s, q), Sources{n, y1, y2, rho}, mags, x1, x2);
  }

  // With a separation for each epoch.
  void BinaryMag2(const double *s, double q, const double *y1, const double *y2, double rho, double *mags, int n,
                  double *x1 = nullptr, double *x2 = nullptr) {
    many(detail::KeptLens::moving_binary(n, s, q), Sources{n, y1, y2, rho}, mags, x1, x2);
  }

  void MultiMag2(const double *y1, const double *y2, double rho, double *mags, int n, double *x1 = nullptr,
                 double *x2 = nullptr) {
    many(multiple_, Sources{n, y1, y2, rho}, mags, x1, x2);
  }

 private:
  friend class detail::Batch;

  struct Goal {
    double absolute, relative;
  };

  struct Sources {
    int n;
    const double *y1, *y2;
    double rho;
  };

  struct Centroid {
    double x1, x2;
  };

  struct Bands {
    int law, n, n_coefficients;
    const double *coefficients;
  };

  static double nan() { return std::numeric_limits<double>::quiet_NaN(); }
  static detail::Darkening uniform() { return {MULTIPOLES_LAW_QUADRATIC, {0, 0}}; }
  // An accuracy over 1 is a count of points round the limb, whose error falls as its square.
  Goal goal(double accuracy) const { return accuracy > 1 ? Goal{1 / (accuracy * accuracy), 0} : Goal{accuracy, RelTol}; }
  // A point source is always found to rounding. This only sets when that earns it a flag.
  static Goal point_goal() { return {0, 1e-3}; }

  // The original's manual gives the centroid to about 50 rho times the tolerance. The library gives it to about twice.
  Goal with_centroid(Goal wanted, double rho) const {
    const double scale = astrometry && rho > 0 ? std::min(25 * rho, 1.0) : 1;
    return {scale * wanted.absolute, scale * wanted.relative};
  }

  detail::Darkening darkening() const {
    switch (profile_) {
      case LDquadratic: return {MULTIPOLES_LAW_QUADRATIC, {a1, a2}};
      case LDsquareroot: return {MULTIPOLES_LAW_SQUARE_ROOT, {a1, a2}};
      case LDlog: return {MULTIPOLES_LAW_LOGARITHMIC, {a1, a2}};
      case LDuser: return {MULTIPOLES_LAW_TABLE, {0, 0}};
      default: return {MULTIPOLES_LAW_QUADRATIC, {a1, 0}};
    }
  }

  Bands band(const detail::Darkening &darkening) const {
    if (darkening.law != MULTIPOLES_LAW_TABLE) return {darkening.law, 1, 2, darkening.coefficients};
    return {darkening.law, 1, static_cast<int>(table_.size()), table_.data()};
  }

  const detail::KeptLens &single() {
    const double mass = 1, origin[] = {0, 0};
    if (!single_.lens) single_ = detail::KeptLens::of_masses(1, &mass, origin);
    return single_;
  }

  const detail::KeptLens &binary(double s, double q) {
    if (s != s_ || q != q_) binary_ = detail::KeptLens::binary(s, q);
    s_ = s;
    q_ = q;
    return binary_;
  }

  double one_mass(double u, double rho, const detail::Darkening &law, Goal wanted) {
    double mag = 0;
    return far_from_one_mass(u, rho, law, wanted, &mag) ? mag : near_one_mass(u, rho, law, wanted);
  }

  // Returns whether it is.
  bool far_from_one_mass(double u, double rho, const detail::Darkening &law, Goal wanted, double *mag) {
    detail::Quadrupole::Result found = {0, 0, 0};
    wanted = with_centroid(wanted, rho);
    if (!quadrupole_.find(u, rho, law, wanted.absolute, wanted.relative, astrometry, &found)) return false;
    status = MULTIPOLES_OK;
    therr = found.error;
    if (astrometry) astrox1 = found.centroid;
    *mag = found.mag;
    return true;
  }

  double near_one_mass(double u, double rho, detail::Darkening law, Goal wanted) {
    // The library's shortest call serves a uniform source. No magnification exceeds 1 + 2/rho.
    if (!astrometry && law == uniform() && rho > 0 && wanted.absolute >= 0 && wanted.relative >= 0) {
      const double tolerance = std::min(std::max({wanted.relative, wanted.absolute * rho / (rho + 2), 1e-8}), 0.1);
      double mag = 0;
      status = MULTIPOLES_C(multipoles_single)(std::fabs(u), rho, 0, tolerance, &mag);
      therr = tolerance * mag;
      if (status == MULTIPOLES_OK) return mag;
    }
    const double across = astrox2, mag = ask_one(single(), u, 0, rho, law, wanted);
    astrox2 = across;
    return mag;
  }

  double one(const detail::KeptLens &lens, double y1, double y2, double rho, detail::Darkening law, Goal wanted) {
    y_1 = y1, y_2 = y2;
    return ask_one(lens, y1, y2, rho, law, wanted);
  }

  double ask_one(const detail::KeptLens &lens, double y1, double y2, double rho, detail::Darkening law, Goal wanted) {
    double mag = nan(), error = nan();
    Centroid centroid = {nan(), nan()};
    ask(lens, Sources{1, &y1, &y2, rho}, band(law), wanted, &mag, &error, &centroid);
    leave(mag, error, centroid);
    return mag;
  }

  void many(const detail::KeptLens &lens, Sources sources, double *mags, double *x1, double *x2) {
    const detail::Darkening law = darkening();
    const std::size_t n = static_cast<std::size_t>(std::max(sources.n, 0));
    errors_.assign(n, nan());
    centroids_.assign(astrometry ? n : 0, Centroid{nan(), nan()});
    ask(lens, sources, band(law), goal(Tol), mags, errors_.data(), centroids_.data());
    for (std::size_t i = 0; i < centroids_.size(); i++) {
      if (x1) x1[i] = centroids_[i].x1;
      if (x2) x2[i] = centroids_[i].x2;
    }
    if (n > 0) leave(mags[n - 1], errors_[n - 1], astrometry ? centroids_[n - 1] : Centroid());
  }

  // Sets `status`. If the call is refused, it makes the magnifications NaN.
  void ask(const detail::KeptLens &lens, Sources sources, Bands bands, Goal wanted, double *mags, double *errors,
           Centroid *centroids) {
    wanted = with_centroid(wanted, sources.rho);
    multipoles_options options = multipoles_options();
    options.size = sizeof options;
    options.law = bands.law;
    options.n_bands = bands.n;
    options.n_coefficients = bands.n_coefficients;
    options.coefficients = bands.coefficients;
    options.allow_negative = bands.law != MULTIPOLES_LAW_TABLE;
    const bool is_number = !std::isnan(wanted.absolute + wanted.relative);
    options.absolute_tolerance = is_number ? std::min(std::max(wanted.absolute, 0.0), 1e300) : 0;
    const double tolerance = is_number ? std::min(std::max(wanted.relative, 1e-8), 0.1) : nan();
    status = lens.status < 0 ? lens.status
                             : MULTIPOLES_C(multipoles_magnify_extended)(
                                   lens.lens.get(), sources.n, sources.y1, sources.y2, sources.rho, tolerance, &options,
                                   mags, errors, astrometry ? reinterpret_cast<double *>(centroids) : nullptr, nullptr);
    if (status < 0) std::fill_n(mags, std::max(sources.n, 0) * bands.n, nan());
  }

  // Leaves the fields as one source has them.
  void leave(double mag, double relative_error, Centroid centroid) {
    therr = relative_error * std::fabs(mag);
    if (astrometry) astrox1 = centroid.x1, astrox2 = centroid.x2;
  }

  LDprofiles profile_ = LDlinear;
  // The pairs of mu and intensity for LDuser.
  std::vector<double> table_;
  // Each kind of lens is kept until its parameters change, and with it the caustics that it has traced.
  detail::KeptLens single_, binary_, sheared_, multiple_;
  std::array<double, 5> sheared_parameters_ = {{}};
  double s_ = nan(), q_ = nan();
  std::vector<double> masses_, positions_;
  detail::Quadrupole quadrupole_;
  std::vector<double> errors_;
  std::vector<Centroid> centroids_;
};

}  // namespace multipoles

#endif
#endif
