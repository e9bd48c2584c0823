// multipoles for C++11: RAII, std::complex, any contiguous container, and exceptions.
// multipoles.h documents the ranges and the accuracy of every call.
//
// Define MULTIPOLES_DLOPEN to load the library on first use instead of linking it. It is then the
// file that the environment variable MULTIPOLES_LIBRARY names; or else the one that the macro
// MULTIPOLES_LIBRARY_PATH names, if that loads; or else the one on the loader's path.
#ifndef MULTIPOLES_HPP
#define MULTIPOLES_HPP

#if __cplusplus < 201103L && !defined(_MSC_VER)
#ifndef MULTIPOLES_TOO_OLD
#define MULTIPOLES_TOO_OLD
#error "multipoles needs C++11 or later: compile with -std=c++11, and without -ansi"
#endif
#else

#include <complex>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "multipoles.h"

// Begin the loader. multipoles-patch copies it from here.
#ifndef MULTIPOLES_C
#ifdef MULTIPOLES_DLOPEN
#include <cstdlib>
#include <stdexcept>
#include <string>

#ifdef _WIN32
// As windows.h declares them. That header would take over the names near, far, min and max.
struct HINSTANCE__;
extern "C" {
__declspec(dllimport) HINSTANCE__ *__stdcall LoadLibraryA(const char *);
__declspec(dllimport) long long(__stdcall *__stdcall GetProcAddress(HINSTANCE__ *, const char *))();
}
#else
#include <dlfcn.h>
#endif

namespace multipoles {
namespace detail {
#ifdef _WIN32
using Library = HINSTANCE__ *;
using Symbol = void (*)();

inline Library open_library(const char *path) { return LoadLibraryA(path); }
inline std::string failure(const char *path) { return std::string("cannot load ") + path; }
inline Symbol find(Library library, const char *name) { return reinterpret_cast<Symbol>(GetProcAddress(library, name)); }
#else
using Library = void *;
using Symbol = void *;

inline Library open_library(const char *path) { return dlopen(path, RTLD_NOW | RTLD_LOCAL); }
inline std::string failure(const char *) { return dlerror(); }
inline Symbol find(Library library, const char *name) { return dlsym(library, name); }
#endif

inline Library open_library() {
  const char *const usual[] = {
#ifdef MULTIPOLES_LIBRARY_PATH
      MULTIPOLES_LIBRARY_PATH,
#endif
#if defined(_WIN32)
      "multipoles.dll",
#elif defined(__APPLE__)
      // Since Xcode 15, dyld does not look in /usr/local/lib, where `make install` puts it.
      "libmultipoles.0.dylib", "/usr/local/lib/libmultipoles.0.dylib",
#else
      "libmultipoles.so.0",
#endif
  };
  const char *const named = std::getenv("MULTIPOLES_LIBRARY");
  std::string failures;
  for (const char *path : usual) {
    if (named && *named) path = named;
    if (const Library library = open_library(path)) return library;
    failures += failure(path) + "; ";
    if (path == named) break;
  }
  throw std::runtime_error("multipoles: " + failures + "set MULTIPOLES_LIBRARY to the path of the shared library");
}

inline Symbol symbol(const char *name) {
  static const Library library = open_library();
  const Symbol address = find(library, name);
  if (!address) throw std::runtime_error(std::string("multipoles: the library has no ") + name);
  return address;
}
}  // namespace detail
}  // namespace multipoles

// Each use looks its function up once.
#define MULTIPOLES_C(name)                                                                        \
  ([] {                                                                                           \
    static const auto looked_up = reinterpret_cast<decltype(&::name)>(detail::symbol(#name));     \
    return looked_up;                                                                             \
  }())
#else
#define MULTIPOLES_C(name) (&::name)
#endif
#endif
// End the loader.

namespace multipoles {

using Complex = std::complex<double>;
using Point = multipoles_point;

inline std::string version() { return MULTIPOLES_C(multipoles_version)(); }
inline std::string simd_level() { return MULTIPOLES_C(multipoles_simd_level)(); }
inline std::string status_message(int status) { return MULTIPOLES_C(multipoles_status_message)(status); }

// A refused call, or a flagged one whose caller did not ask for the outcomes.
class Error : public std::runtime_error {
 public:
  explicit Error(int status) : std::runtime_error("multipoles: " + status_message(status)), status_(status) {}
  int status() const noexcept { return status_; }

 private:
  int status_;
};

// A read-only view of a built-in array, a braced list, a pointer and a length, or anything with
// data() and size(). It is meant for arguments only: it does not keep what it views alive.
template <class T>
class Span {
 public:
  Span() : Span(nullptr, 0) {}
  template <class P, class = typename std::enable_if<std::is_convertible<P, const T *>::value>::type>
  Span(P data, std::size_t size) : data_(data), size_(size) {}
  template <std::size_t N>
  Span(const T (&values)[N]) : Span(&values[0], N) {}
  Span(std::initializer_list<T> values) : Span(values.begin(), values.size()) {}
  template <class C, class = typename std::enable_if<
                         std::is_convertible<decltype(std::declval<const C &>().data()), const T *>::value>::type>
  Span(const C &values) : Span(values.data(), static_cast<std::size_t>(values.size())) {}

  const T *data() const { return data_; }
  std::size_t size() const { return size_; }

 private:
  const T *data_;
  std::size_t size_;
};

using Reals = Span<double>;
using Complexes = Span<Complex>;
using Outcomes = std::vector<std::int32_t>;

namespace detail {
inline void check(int status, bool flags_are_seen = false) {
  if (status < 0 || (status > 0 && !flags_are_seen)) throw Error(status);
}

inline void require(bool valid, int status = MULTIPOLES_ERROR_BAD_SHAPE) {
  if (!valid) throw Error(status);
}

inline const double *parts(Complexes z) { return reinterpret_cast<const double *>(z.data()); }
inline double *parts(std::vector<Complex> *z) { return reinterpret_cast<double *>(z->data()); }
inline std::int64_t length(std::size_t size) { return static_cast<std::int64_t>(size); }

// How many W_k an order takes. It is checked here because it sizes arrays.
inline std::size_t inputs(int order) {
  require(order >= 0 && order <= MULTIPOLES_MAX_ORDER && order % 2 == 0, MULTIPOLES_ERROR_BAD_ORDER);
  return static_cast<std::size_t>(order) + 1;
}

inline std::size_t rows(Complexes w, std::size_t each) {
  require(w.size() % each == 0);
  return w.size() / each;
}

inline std::int64_t sources(Reals x, Reals y) {
  require(x.size() == y.size());
  return length(x.size());
}

inline void check_counts(Span<std::int64_t> n_images, std::size_t total) {
  for (std::size_t i = 0; i < n_images.size(); i++) {
    require(n_images.data()[i] >= 0, MULTIPOLES_ERROR_BAD_LENGTH);
    require(static_cast<std::uint64_t>(n_images.data()[i]) <= total);
    total -= static_cast<std::size_t>(n_images.data()[i]);
  }
  require(total == 0);
}

inline std::int32_t *room(Outcomes *outcome, std::size_t size) {
  if (outcome) outcome->resize(size);
  return outcome ? outcome->data() : nullptr;
}
}  // namespace detail

// mu_0, mu_2 .. mu_order for each image, from its W_2 .. W_(order+2).
inline std::vector<double> mu(int order, Complexes w) {
  const std::size_t n = detail::rows(w, detail::inputs(order));
  std::vector<double> terms(n * (detail::inputs(order) / 2 + 1));
  detail::check(MULTIPOLES_C(multipoles_mu)(order, detail::length(n), detail::parts(w), terms.data()));
  return terms;
}

// {A0, A2}, from W_2 .. W_4 of each image.
inline std::vector<double> quadrupole(Complexes w, double rho, double gamma = 0) {
  std::vector<double> a(2);
  const std::int64_t n = detail::length(detail::rows(w, 3));
  detail::check(MULTIPOLES_C(multipoles_quadrupole)(n, detail::parts(w), rho, gamma, a.data()));
  return a;
}

// {A0, A2, A4}, from W_2 .. W_6 of each image.
inline std::vector<double> hexadecapole(Complexes w, double rho, double gamma = 0) {
  std::vector<double> a(3);
  const std::int64_t n = detail::length(detail::rows(w, 5));
  detail::check(MULTIPOLES_C(multipoles_hexadecapole)(n, detail::parts(w), rho, gamma, a.data()));
  return a;
}

inline std::vector<double> totals(int order, Span<std::int64_t> n_images, Complexes w, double rho, double gamma = 0) {
  detail::check_counts(n_images, detail::rows(w, detail::inputs(order)));
  std::vector<double> a(n_images.size());
  detail::check(MULTIPOLES_C(multipoles_totals)(order, detail::length(a.size()), n_images.data(), detail::parts(w),
                                                rho, gamma, a.data()));
  return a;
}

inline std::vector<double> totals_moments(int order, Span<std::int64_t> n_images, Complexes w, double rho,
                                          Reals moments) {
  detail::check_counts(n_images, detail::rows(w, detail::inputs(order)));
  detail::require(moments.size() == detail::inputs(order) / 2);
  std::vector<double> a(n_images.size());
  detail::check(MULTIPOLES_C(multipoles_totals_moments)(order, detail::length(a.size()), n_images.data(),
                                                        detail::parts(w), rho, moments.data(), a.data()));
  return a;
}

// a_10, a_01, a_20 ... for each image, from its W_2 .. W_(degree+1).
inline std::vector<Complex> taylor(int degree, Complexes w) {
  detail::require(degree >= 1 && degree <= MULTIPOLES_MAX_ORDER + 1, MULTIPOLES_ERROR_BAD_DEGREE);
  const std::size_t each = static_cast<std::size_t>(degree), n = detail::rows(w, each);
  std::vector<Complex> a(n * (each * (each + 3) / 2));
  detail::check(MULTIPOLES_C(multipoles_taylor)(degree, detail::length(n), detail::parts(w), detail::parts(&a)));
  return a;
}

inline double gamma_from_u(double u) {
  double gamma = 0;
  detail::check(MULTIPOLES_C(multipoles_gamma_from_u)(u, &gamma));
  return gamma;
}

inline std::vector<double> moments(int law, Reals coefficients, int order = 4) {
  std::vector<double> means(detail::inputs(order) / 2);
  detail::check(MULTIPOLES_C(multipoles_moments)(law, detail::length(coefficients.size()), coefficients.data(),
                                                 order, means.data()));
  return means;
}

// With `flag`, a flagged result is returned and its flag stored, instead of being thrown.
inline double binary(double s, double q, double x, double y, double rho, double gamma = 0, double tolerance = 1e-4,
                     int *flag = nullptr) {
  double a = 0;
  const int status = MULTIPOLES_C(multipoles_binary)(s, q, x, y, rho, gamma, tolerance, &a);
  detail::check(status, flag != nullptr);
  if (flag) *flag = status;
  return a;
}

// One unit mass, at a distance u. `flag` is as for binary.
inline double single(double u, double rho, double gamma = 0, double tolerance = 1e-4, int *flag = nullptr) {
  double a = 0;
  const int status = MULTIPOLES_C(multipoles_single)(u, rho, gamma, tolerance, &a);
  detail::check(status, flag != nullptr);
  if (flag) *flag = status;
  return a;
}

struct Options {
  int law = MULTIPOLES_LAW_LINEAR;
  std::vector<std::vector<double>> bands = std::vector<std::vector<double>>(1, std::vector<double>(1));
  int threads = 1;
  bool centroid = false;
  double absolute_tolerance = 0;
  bool allow_negative = false;
};

// `a` and `centroid` hold every band of one source, then of the next.
struct Result {
  std::vector<double> a, error;
  std::vector<Complex> centroid;
  Outcomes outcome;
};

struct Centroid {
  std::vector<double> a;
  std::vector<Complex> centroid;
};

// `da` holds gradient_size() derivatives of one source, then of the next.
struct Gradient {
  std::vector<double> a, da;
};

// What Lens::map gives. It changes as it is used, so it belongs to one thread at a time. It can be moved but not copied.
class Map {
 public:
  // With `flag`, a flagged curve is returned and its flag stored, instead of being thrown.
  std::vector<double> magnify(Reals x, Reals y, int *flag = nullptr) {
    std::vector<double> a(x.size());
    const int status = MULTIPOLES_C(multipoles_map_magnify)(get(), detail::sources(x, y), x.data(), y.data(), a.data());
    detail::check(status, flag != nullptr);
    if (flag) *flag = status;
    return a;
  }

  // For calling the C interface directly, which allocates no results.
  multipoles_map *get() noexcept { return map_.get(); }

 private:
  friend class Lens;
  explicit Map(multipoles_map *made) : map_(made, MULTIPOLES_C(multipoles_map_free)) {}

  std::unique_ptr<multipoles_map, void (*)(multipoles_map *)> map_;
};

// Copies share one lens, as threads may. Where a call takes `outcome`, passing it means that the
// caller will look there for flagged sources, and so they do not throw.
class Lens {
 public:
  Lens(Reals masses, Complexes positions, double convergence = 0, Complex shear = 0) {
    detail::require(masses.size() == positions.size());
    multipoles_lens *made = nullptr;
    detail::check(MULTIPOLES_C(multipoles_lens_new)(detail::length(masses.size()), masses.data(),
                                                    detail::parts(positions), convergence, shear.real(),
                                                    shear.imag(), &made));
    own(made);
  }

  static Lens binary(double s, double q) {
    multipoles_lens *made = nullptr;
    detail::check(MULTIPOLES_C(multipoles_lens_new_binary)(s, q, &made));
    return owning(made);
  }

  // `positions` holds every mass's position for the first source, then for the next.
  static Lens moving(Reals masses, Complexes positions, double convergence = 0, Complex shear = 0) {
    detail::require(masses.size() > 0, MULTIPOLES_ERROR_BAD_MASS_COUNT);
    multipoles_lens *made = nullptr;
    detail::check(MULTIPOLES_C(multipoles_lens_new_moving)(
        detail::length(detail::rows(positions, masses.size())), detail::length(masses.size()), masses.data(),
        detail::parts(positions), convergence, shear.real(), shear.imag(), &made));
    return owning(made);
  }

  // One signed separation for each source.
  static Lens binary_moving(Reals s, double q) {
    multipoles_lens *made = nullptr;
    detail::check(MULTIPOLES_C(multipoles_lens_new_binary_moving)(detail::length(s.size()), s.data(), q, &made));
    return owning(made);
  }

  // For calling the C interface directly, which allocates no results.
  const multipoles_lens *get() const noexcept { return lens_.get(); }

  std::vector<Complex> images(double x, double y) const {
    std::vector<Complex> z(MULTIPOLES_MAX_IMAGES);
    std::int64_t n = 0;
    detail::check(MULTIPOLES_C(multipoles_images)(get(), x, y, MULTIPOLES_MAX_IMAGES, detail::parts(&z), &n));
    z.resize(static_cast<std::size_t>(n));
    return z;
  }

  std::vector<Complex> w(int order, Complexes z) const {
    std::vector<Complex> values(z.size() * detail::inputs(order));
    detail::check(
        MULTIPOLES_C(multipoles_w)(get(), order, detail::length(z.size()), detail::parts(z), detail::parts(&values)));
    return values;
  }

  std::vector<double> expand(int order, Reals x, Reals y, double rho = 0, double gamma = 0) const {
    std::vector<double> a(x.size());
    detail::check(
        MULTIPOLES_C(multipoles_expand)(get(), order, detail::sources(x, y), x.data(), y.data(), rho, gamma, a.data()));
    return a;
  }

  std::vector<double> magnify(Reals x, Reals y, double rho, double gamma = 0, double tolerance = 1e-4,
                              Outcomes *outcome = nullptr) const {
    std::vector<double> a(x.size());
    detail::check(MULTIPOLES_C(multipoles_magnify)(get(), detail::sources(x, y), x.data(), y.data(), rho, gamma,
                                                   tolerance, a.data(), detail::room(outcome, x.size())),
                  outcome != nullptr);
    return a;
  }

  // Flagged sources do not throw: see Result::outcome.
  Result magnify_extended(Reals x, Reals y, double rho, const Options &options, double tolerance = 1e-4) const {
    detail::require(!options.bands.empty() && options.bands.size() <= 64, MULTIPOLES_ERROR_BAD_BANDS);
    std::vector<double> coefficients;
    for (const auto &band : options.bands) {
      detail::require(band.size() == options.bands[0].size());
      coefficients.insert(coefficients.end(), band.begin(), band.end());
    }
    multipoles_options settings = multipoles_options();
    settings.size = sizeof settings;
    settings.law = options.law;
    settings.n_threads = options.threads;
    settings.n_bands = detail::length(options.bands.size());
    settings.n_coefficients = detail::length(options.bands[0].size());
    settings.coefficients = coefficients.data();
    settings.absolute_tolerance = options.absolute_tolerance;
    settings.allow_negative = options.allow_negative;
    Result result;
    result.a.resize(x.size() * options.bands.size());
    result.error.resize(x.size());
    result.centroid.resize(options.centroid ? result.a.size() : 0);
    detail::check(MULTIPOLES_C(multipoles_magnify_extended)(
                      get(), detail::sources(x, y), x.data(), y.data(), rho, tolerance, &settings, result.a.data(),
                      result.error.data(), options.centroid ? detail::parts(&result.centroid) : nullptr,
                      detail::room(&result.outcome, x.size())),
                  true);
    return result;
  }

  // For many light curves across a still lens.
  Map map(double rho, double gamma = 0, double tolerance = 1e-4) const {
    multipoles_map *made = nullptr;
    detail::check(MULTIPOLES_C(multipoles_map_new)(get(), rho, gamma, tolerance, &made));
    return Map(made);
  }

  Centroid centroid(Reals x, Reals y, double rho, double gamma = 0, double tolerance = 1e-4,
                    Outcomes *outcome = nullptr) const {
    Centroid result{std::vector<double>(x.size()), std::vector<Complex>(x.size())};
    detail::check(MULTIPOLES_C(multipoles_centroid)(get(), detail::sources(x, y), x.data(), y.data(), rho, gamma,
                                                    tolerance, result.a.data(), detail::parts(&result.centroid),
                                                    detail::room(outcome, x.size())),
                  outcome != nullptr);
    return result;
  }

  std::size_t gradient_size() const {
    std::int64_t size = 0;
    detail::check(MULTIPOLES_C(multipoles_gradient_size)(get(), &size));
    return static_cast<std::size_t>(size);
  }

  Gradient gradient(Reals x, Reals y, double rho, double gamma = 0, double tolerance = 1e-4,
                    Outcomes *outcome = nullptr) const {
    Gradient result{std::vector<double>(x.size()), std::vector<double>(x.size() * gradient_size())};
    detail::check(MULTIPOLES_C(multipoles_gradient)(get(), detail::sources(x, y), x.data(), y.data(), rho, gamma,
                                                    tolerance, result.a.data(), result.da.data(),
                                                    detail::room(outcome, x.size())),
                  outcome != nullptr);
    return result;
  }

  std::vector<double> caustic_distance(Reals x, Reals y) const {
    std::vector<double> distance(x.size());
    detail::check(
        MULTIPOLES_C(multipoles_caustic_distance)(get(), detail::sources(x, y), x.data(), y.data(), distance.data()));
    return distance;
  }

 private:
  Lens() = default;

  void own(multipoles_lens *made) { lens_.reset(made, MULTIPOLES_C(multipoles_lens_free)); }

  static Lens owning(multipoles_lens *made) {
    Lens lens;
    lens.own(made);
    return lens;
  }

  template <class Function, class... Arguments>
  std::vector<Point> points(Function function, Arguments... arguments) const {
    // Room for all but the finest curves, so that they are not traced once more for their count.
    const std::int64_t usual = 32768;
    const std::unique_ptr<Point[]> room(new Point[usual]);
    std::int64_t n = 0;
    const int status = function(get(), arguments..., usual, room.get(), &n);
    if (status != MULTIPOLES_ERROR_SMALL_CAPACITY) {
      detail::check(status);
      return std::vector<Point>(room.get(), room.get() + n);
    }
    detail::check(function(get(), arguments..., 0, nullptr, &n));
    std::vector<Point> found(static_cast<std::size_t>(n));
    detail::check(function(get(), arguments..., n, found.data(), &n));
    return found;
  }

  std::shared_ptr<multipoles_lens> lens_;

 public:
  std::vector<Point> caustics(double step = 0.02) const { return points(MULTIPOLES_C(multipoles_caustics), step); }
  std::vector<Point> cusps() const { return points(MULTIPOLES_C(multipoles_cusps)); }
  std::vector<Point> extrema() const { return points(MULTIPOLES_C(multipoles_extrema)); }
  std::vector<Point> saddles() const { return points(MULTIPOLES_C(multipoles_saddles)); }

  std::vector<Point> j_curves(double jacobian, double step = 0.02) const {
    return points(MULTIPOLES_C(multipoles_j_curves), jacobian, step);
  }

  std::vector<Point> phi_lines(double phi, double step = 0.05) const {
    return points(MULTIPOLES_C(multipoles_phi_lines), phi, step);
  }

  std::vector<Point> outlines(double x, double y, double rho, double step = 0.02) const {
    return points(MULTIPOLES_C(multipoles_outlines), x, y, rho, step);
  }

  std::vector<Point> boundary_lines(double step = 0.05) const {
    return points(MULTIPOLES_C(multipoles_boundary_lines), step);
  }
};

}  // namespace multipoles

#endif
#endif
