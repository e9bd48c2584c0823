// The magnification methods of the class VBMicrolensing, served by multipoles. To switch a program over:
//
//   #include <multipoles_vbm.hpp>
//   using multipoles::VBMicrolensing;
//
// It follows that library's manual and what its version 5.6.1 does, and holds none of its code.
// docs/migration.md lists the differences. No method throws for its arguments. An object is for one thread.
#ifndef MULTIPOLES_VBM_HPP
#define MULTIPOLES_VBM_HPP

#include <algorithm>
#include <cmath>
#include <limits>

#include "multipoles.hpp"

namespace multipoles {
namespace detail {
// A limb-darkening law with its two coefficients. The linear law is the quadratic one with a2 = 0.
struct Darkening {
  int law;
  double a1, a2;

  // The shares of the flux, were this source a sum of three with the coefficients (0, 0), (1, 0) and (0, 1).
  // That also serves a law whose intensity dips below zero, which the library itself refuses.
  void split(double shares[3]) const {
    const double second_mean = law == MULTIPOLES_LAW_QUADRATIC     ? 5.0 / 6
                               : law == MULTIPOLES_LAW_SQUARE_ROOT ? 4.0 / 5
                                                                   : 11.0 / 9;
    const double fluxes[] = {1 - a1 - a2, a1 * 2 / 3, a2 * second_mean}, total = fluxes[0] + fluxes[1] + fluxes[2];
    for (int k = 0; k < 3; k++) shares[k] = total > 0 ? fluxes[k] / total : std::numeric_limits<double>::quiet_NaN();
  }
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
};
}  // namespace detail

class VBMicrolensing {
 public:
  enum LDprofiles { LDlinear, LDquadratic, LDsquareroot, LDlog };
  enum Method { Singlepoly, Multipoly, Nopoly };

  // The error is under the larger of Tol, and RelTol times the magnification. Nothing beats 1e-8 of it.
  double Tol = 1e-2, RelTol = 0;
  double a1 = 0, a2 = 0;
  // With astrometry, each call leaves the images' centroid in astrox1 and astrox2.
  bool astrometry = false;
  double astrox1 = 0, astrox2 = 0;
  // An estimated bound on the absolute error of the last magnification.
  double therr = 0;
  // The last call's status, as in multipoles.h. Every result that could not be found is NaN.
  int status = MULTIPOLES_OK;

  // These do nothing: there is no table, one method serves every lens, and it needs no hints.
  bool ESPLoff = false, squarecheck = false;
  int minannuli = 1;
  double rootaccuracy = 0;
  void LoadESPLTable(const char *) {}
  void SetMethod(Method) {}

  void SetLDprofile(LDprofiles profile) { profile_ = profile; }

  // One unit mass. A negative u is on its other side.

  double PSPLMag(double u) {
    const double w = u * u;
    if (astrometry || !(w > 1e-60 && w < 1e18)) return one_mass(u, 0, uniform(), point_goal());
    status = MULTIPOLES_OK;
    therr = 0;
    return (w + 2) / std::sqrt(w * (w + 4));
  }

  double ESPLMag(double u, double rho) { return one_mass(u, rho, uniform(), goal(Tol)); }
  double ESPLMag2(double u, double rho) { return one_mass(u, rho, darkening(), goal(Tol)); }
  double ESPLMagDark(double u, double rho) { return ESPLMag2(u, rho); }

  // A binary. The methods that end in Dark set Tol to `accuracy`, as the originals do.

  double BinaryMag0(double s, double q, double y1, double y2) {
    return one(binary(s, q), y1, y2, 0, uniform(), point_goal());
  }

  double BinaryMag(double s, double q, double y1, double y2, double rho, double accuracy) {
    return one(binary(s, q), y1, y2, rho, uniform(), goal_or_points(accuracy));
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
    std::vector<detail::Darkening> bands;
    for (int k = 0; k < n_bands; k++) bands.push_back({MULTIPOLES_LAW_QUADRATIC, a1_list[k], 0});
    run(binary(s, q), Job{1, &y1, &y2, rho, bands, goal(Tol), mag_list, nullptr, nullptr});
  }

  // Any number of masses: x, y and the mass for each. The masses are scaled to a total of 1.

  void SetLensGeometry(int n, const double *parameters) {
    std::vector<double> geometry(parameters, parameters + 3 * std::max(n, 0)), mass, position;
    if (geometry != geometry_) {
      double total = 0;
      for (std::size_t k = 0; k < geometry.size(); k += 3) total += geometry[k + 2];
      for (std::size_t k = 0; k < geometry.size(); k += 3) {
        position.insert(position.end(), {geometry[k], geometry[k + 1]});
        mass.push_back(geometry[k + 2] / std::fabs(total));
      }
      multiple_ = detail::KeptLens::of_masses(n, mass.data(), position.data());
      geometry_.swap(geometry);
    }
    status = multiple_.status;
  }

  double MultiMag0(double y1, double y2) { return one(multiple_, y1, y2, 0, uniform(), point_goal()); }
  double MultiMag(double y1, double y2, double rho) { return one(multiple_, y1, y2, rho, uniform(), goal(Tol)); }
  double MultiMag2(double y1, double y2, double rho) { return one(multiple_, y1, y2, rho, darkening(), goal(Tol)); }

  double MultiMag(double y1, double y2, double rho, double accuracy) {
    return one(multiple_, y1, y2, rho, uniform(), goal_or_points(accuracy));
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
    run(single(), Job{n, u, zeros.data(), rho, {darkening()}, goal(Tol), mags, x1, nullptr});
    astrox2 = across;
  }

  void BinaryMag2(double s, double q, const double *y1, const double *y2, double rho, double *mags, int n,
                  double *x1 = nullptr, double *x2 = nullptr) {
    run(binary(s, q), Job{n, y1, y2, rho, {darkening()}, goal(Tol), mags, x1, x2});
  }

  // With a separation for each epoch.
  void BinaryMag2(const double *s, double q, const double *y1, const double *y2, double rho, double *mags, int n,
                  double *x1 = nullptr, double *x2 = nullptr) {
    const auto moving = detail::KeptLens::make(MULTIPOLES_C(multipoles_lens_new_binary_moving), n, s, q);
    run(moving, Job{n, y1, y2, rho, {darkening()}, goal(Tol), mags, x1, x2},
        [s, q](std::size_t i) { return detail::KeptLens::binary(s[i], q); });
  }

  void MultiMag2(const double *y1, const double *y2, double rho, double *mags, int n, double *x1 = nullptr,
                 double *x2 = nullptr) {
    run(multiple_, Job{n, y1, y2, rho, {darkening()}, goal(Tol), mags, x1, x2});
  }

 private:
  struct Goal {
    double absolute, relative;
    // The relative error that a magnification may have. NaN in either gives NaN.
    double at(double a) const { return absolute / a > relative || std::isnan(absolute) ? absolute / a : relative; }
  };

  // `mags` has every band of one epoch, then of the next.
  struct Job {
    int n;
    const double *y1, *y2;
    double rho;
    Span<detail::Darkening> bands;
    Goal goal;
    double *mags, *x1, *x2;
  };

  // What one call to the library gives, for the profiles that it was asked for.
  struct Results {
    std::size_t profiles = 0;
    std::vector<double> a, error, shares;
    std::vector<Complex> centroid;
    // How much adding the profiles up may magnify their errors.
    double gain = 1;
  };

  static double nan() { return std::numeric_limits<double>::quiet_NaN(); }
  static double in_range(double tolerance) { return tolerance < 1e-8 ? 1e-8 : tolerance > 0.1 ? 0.1 : tolerance; }
  static detail::Darkening uniform() { return {MULTIPOLES_LAW_QUADRATIC, 0, 0}; }
  Goal goal(double absolute) const { return {absolute, RelTol}; }
  // A point source is always found to rounding. This only sets when that earns it a flag.
  static Goal point_goal() { return {0, 1e-3}; }
  // There, an accuracy over 1 is a count of points round the limb, whose error falls as its square.
  Goal goal_or_points(double accuracy) const { return goal(accuracy > 1 ? 1 / (accuracy * accuracy) : accuracy); }

  detail::Darkening darkening() const {
    const int law = profile_ == LDsquareroot ? MULTIPOLES_LAW_SQUARE_ROOT
                    : profile_ == LDlog      ? MULTIPOLES_LAW_LOGARITHMIC
                                             : MULTIPOLES_LAW_QUADRATIC;
    return {law, a1, profile_ == LDlinear ? 0 : a2};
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

  double one(const detail::KeptLens &lens, double y1, double y2, double rho, detail::Darkening law, Goal wanted) {
    double mag = nan();
    run(lens, Job{1, &y1, &y2, rho, {law}, wanted, &mag, nullptr, nullptr});
    return mag;
  }

  double one_mass(double u, double rho, detail::Darkening law, Goal wanted) {
    // The commonest call of all has a shorter way. One mass is never brighter than the guess.
    if (!astrometry && law.law == MULTIPOLES_LAW_QUADRATIC && law.a1 >= 0 && law.a1 <= 1 && law.a2 == 0) {
      const double tolerance = in_range(wanted.at(guess_brightest(u * u, rho))), gamma = 2 * law.a1 / (3 - law.a1);
      double plain = nan();
      status = MULTIPOLES_C(multipoles_single)(std::fabs(u), rho, gamma, tolerance, &plain);
      therr = tolerance * plain;
      return plain;
    }
    const double across = astrox2, mag = one(single(), u, 0, rho, law, wanted);
    astrox2 = across;
    return mag;
  }

  void run(const detail::KeptLens &lens, const Job &job) {
    run(lens, job, [&lens](std::size_t) -> const detail::KeptLens & { return lens; });
  }

  // The library's tolerance is relative, so an absolute goal needs the magnification first. It is guessed, and an
  // epoch that proves brighter is done again, with the lens that `lens_of` gives for it.
  template <class LensOf>
  void run(const detail::KeptLens &lens, const Job &job, LensOf lens_of) {
    double nearest = 1;
    for (int i = 0; i < job.n; i++) nearest = std::min(nearest, job.y1[i] * job.y1[i] + job.y2[i] * job.y2[i]);
    status = ask(lens, job, job.goal.at(guess_brightest(nearest, job.rho)), &first_);
    for (std::size_t i = 0; i < static_cast<std::size_t>(std::max(job.n, 0)); i++) {
      const double brightest = write(job, i, status < 0 ? nullptr : &first_, i);
      const double allowed = in_range(job.goal.at(brightest));
      if (brightest > 0 && first_.error[i] * first_.gain > allowed) {
        Job alone = job;
        alone.n = 1, alone.y1 += i, alone.y2 += i;
        // The first result may itself be a tenth too faint.
        const int again = ask(lens_of(i), alone, 0.9 * allowed, &second_);
        write(job, i, again < 0 ? nullptr : &second_, 0);
        status = std::max(status, again < 0 ? static_cast<int>(MULTIPOLES_FLAG_UNSOLVED) : again);
      }
    }
  }

  // A few times the peak of a single lens, since a tighter tolerance costs far less than a second try.
  static double guess_brightest(double squared_distance, double rho) {
    return 4 / std::sqrt(squared_distance + rho * rho / 4 + 1e-30) + 1;
  }

  // Asks for the one band itself if the library takes it, and otherwise for the parts of every band.
  int ask(const detail::KeptLens &lens, const Job &job, double tolerance, Results *results) const {
    if (lens.status < 0) return lens.status;
    if (job.n < 0) return MULTIPOLES_ERROR_BAD_LENGTH;
    if (job.bands.size() == 0) return MULTIPOLES_ERROR_BAD_BANDS;
    const detail::Darkening *bands = job.bands.data();
    results->gain = 1;
    if (job.bands.size() == 1) {
      const double whole[] = {bands[0].a1, bands[0].a2};
      results->shares.assign(1, 1.0);
      const int answer = call(lens, job, whole, 1, tolerance, results);
      if (answer != MULTIPOLES_ERROR_BAD_COEFFICIENTS) return answer;
    }
    const double parts[] = {0, 0, 1, 0, 0, 1};
    const std::size_t profiles = bands[0].a2 == 0 ? 2 : 3;
    results->shares.clear();
    for (std::size_t band = 0; band < job.bands.size(); band++) {
      double shares[3];
      bands[band].split(shares);
      const double gain = std::fabs(shares[0]) + std::fabs(shares[1]) + std::fabs(shares[2]);
      if (!std::isfinite(gain)) return MULTIPOLES_ERROR_BAD_COEFFICIENTS;
      results->gain = std::max(results->gain, gain);
      results->shares.insert(results->shares.end(), shares, shares + profiles);
    }
    return call(lens, job, parts, profiles, in_range(tolerance) / results->gain, results);
  }

  int call(const detail::KeptLens &lens, const Job &job, const double *coefficients, std::size_t profiles,
           double tolerance, Results *results) const {
    multipoles_options options = multipoles_options();
    options.size = sizeof options;
    options.law = job.bands.data()[0].law;
    options.n_bands = detail::length(profiles);
    options.n_coefficients = 2;
    options.coefficients = coefficients;
    results->profiles = profiles;
    results->error.resize(static_cast<std::size_t>(job.n));
    results->a.resize(results->error.size() * profiles);
    results->centroid.resize(astrometry ? results->a.size() : 0);
    return MULTIPOLES_C(multipoles_magnify_extended)(lens.lens.get(), job.n, job.y1, job.y2, job.rho,
                                                     in_range(tolerance), &options, results->a.data(),
                                                     results->error.data(),
                                                     astrometry ? detail::parts(&results->centroid) : nullptr, nullptr);
  }

  // Writes one epoch of a job from one source of the results, or NaN if there are none. Returns its brightest band.
  double write(const Job &job, std::size_t epoch, const Results *results, std::size_t source) {
    double brightest = 0;
    for (std::size_t band = 0; band < job.bands.size(); band++) {
      double mag = results ? 0 : nan();
      Complex moment;
      for (std::size_t k = 0; results && k < results->profiles; k++) {
        const std::size_t entry = source * results->profiles + k;
        const double flux = results->shares[band * results->profiles + k] * results->a[entry];
        mag += flux;
        if (astrometry) moment += flux * results->centroid[entry];
      }
      job.mags[epoch * job.bands.size() + band] = mag;
      brightest = std::max(brightest, mag);
      therr = results ? results->error[source] * results->gain * mag : nan();
      if (astrometry) astrox1 = moment.real() / mag, astrox2 = moment.imag() / mag;
    }
    if (astrometry && job.x1) job.x1[epoch] = astrox1;
    if (astrometry && job.x2) job.x2[epoch] = astrox2;
    return brightest;
  }

  LDprofiles profile_ = LDlinear;
  // Each kind of lens is kept until its parameters change, and with it the caustics that it has traced.
  detail::KeptLens single_, binary_, multiple_;
  double s_ = nan(), q_ = nan();
  std::vector<double> geometry_;
  Results first_, second_;
};

}  // namespace multipoles

#endif
