// For a program that keeps its copy of VBMicrolensing or VBBinaryLensing for the light curves, and hands this library
// their magnifications. The command multipoles-patch builds on this header, and serves more methods. To do it by hand,
// give that class, the host, one member and a line at the top of five methods:
//
//   multipoles::Guest guest;                                  in the class
//   return guest.ESPLMag2(*this, u, rho);
//   return guest.BinaryMag2(*this, s, q, y1v, y2v, rho);
//   return guest.MultiMag2(*this, y1s, y2s, rho);
//   guest.SetLensGeometry(nn, q, s);                          with the arguments of each overload
//   guest.SetLDprofile(LDval);                                likewise
//
// As a member, it is made, copied and freed with its host, and no two hosts share a geometry or a law.
#ifndef MULTIPOLES_HOST_HPP
#define MULTIPOLES_HOST_HPP

#include "multipoles_vbm_class.hpp"
#ifndef MULTIPOLES_TOO_OLD

namespace multipoles {
namespace detail {
// Early versions lack some of the fields. These do nothing where the host has none of that name.
#define MULTIPOLES_FIELD(name)                                                                      \
  template <class From, class To>                                                                   \
  auto copy_##name(const From &from, To &to, int) -> decltype(void(to.name = from.name)) {          \
    to.name = from.name;                                                                            \
  }                                                                                                 \
  template <class From, class To>                                                                   \
  void copy_##name(const From &, To &, long) {}
MULTIPOLES_FIELD(RelTol)
MULTIPOLES_FIELD(a1)
MULTIPOLES_FIELD(a2)
MULTIPOLES_FIELD(astrometry)
MULTIPOLES_FIELD(astrox1)
MULTIPOLES_FIELD(astrox2)
MULTIPOLES_FIELD(therr)
MULTIPOLES_FIELD(y_1)
MULTIPOLES_FIELD(y_2)
#undef MULTIPOLES_FIELD
}  // namespace detail

// Each magnification reads the host's Tol, RelTol, a1, a2 and astrometry, and writes its therr and centroid. It is NaN
// if the model is refused, and status() says why.
class Guest {
 public:
  int status() const { return ours_.status; }

  // The host's enum has the same order as ours.
  void SetLDprofile(int profile) { ours_.SetLDprofile(static_cast<VBMicrolensing::LDprofiles>(profile)); }
  void SetLDprofile(double (*intensity)(double), int n) { ours_.SetLDprofile(intensity, n); }

  template <class... Arguments>
  void SetLensGeometry(int n, Arguments... arguments) {
    ours_.SetLensGeometry(n, arguments...);
  }

  // After the host come the arguments of our method of that name, so the array forms serve too.

  template <class Host, class... Arguments>
  auto ESPLMag2(Host &host, Arguments... arguments) -> decltype(VBMicrolensing().ESPLMag2(arguments...)) {
    const Visit<Host> visit(host, ours_, Axes::first);
    return ours_.ESPLMag2(arguments...);
  }

  template <class Host, class... Arguments>
  auto BinaryMag2(Host &host, Arguments... arguments) -> decltype(VBMicrolensing().BinaryMag2(arguments...)) {
    const Visit<Host> visit(host, ours_, Axes::both);
    return ours_.BinaryMag2(arguments...);
  }

  template <class Host, class... Arguments>
  auto MultiMag2(Host &host, Arguments... arguments) -> decltype(VBMicrolensing().MultiMag2(arguments...)) {
    const Visit<Host> visit(host, ours_, Axes::both);
    return ours_.MultiMag2(arguments...);
  }

 protected:
  // Which of the centroid's coordinates a call finds.
  enum class Axes { first, both };

  // Takes the host's settings when it is made, and gives back the results when it goes.
  template <class Host>
  struct Visit {
    Visit(Host &its_host, VBMicrolensing &its_ours, Axes its_axes) : host(its_host), ours(its_ours), axes(its_axes) {
      ours.Tol = host.Tol;
      detail::copy_RelTol(host, ours, 0), detail::copy_astrometry(host, ours, 0);
      detail::copy_a1(host, ours, 0), detail::copy_a2(host, ours, 0);
    }

    // For a method that also leaves the source's position in the host.
    Visit(Host &its_host, VBMicrolensing &its_ours, double y1, double y2) : Visit(its_host, its_ours, Axes::both) {
      ours.y_1 = y1, ours.y_2 = y2;
      detail::copy_y_1(ours, host, 0), detail::copy_y_2(ours, host, 0);
    }

    ~Visit() {
      detail::copy_therr(ours, host, 0);
      if (ours.astrometry) detail::copy_astrox1(ours, host, 0);
      if (ours.astrometry && axes == Axes::both) detail::copy_astrox2(ours, host, 0);
    }

    VBMicrolensing *operator->() const { return &ours; }

    Host &host;
    VBMicrolensing &ours;
    Axes axes;
  };

  VBMicrolensing ours_;
};

}  // namespace multipoles

#endif
#endif
