// For a program that keeps its copy of VBMicrolensing or VBBinaryLensing for the light curves, and hands this library
// their magnifications. That class, the host, gets one member and a line at the top of five methods:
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

 private:
  // Which of the centroid's coordinates a call finds.
  enum class Axes { first, both };

  // Takes the host's settings when it is made, and gives back the results when it goes.
  template <class Host>
  struct Visit {
    Visit(Host &its_host, VBMicrolensing &its_ours, Axes its_axes) : host(its_host), ours(its_ours), axes(its_axes) {
      ours.Tol = host.Tol, ours.RelTol = host.RelTol;
      ours.a1 = host.a1, ours.a2 = host.a2;
      ours.astrometry = host.astrometry;
    }

    ~Visit() {
      host.therr = ours.therr;
      if (ours.astrometry) host.astrox1 = ours.astrox1;
      if (ours.astrometry && axes == Axes::both) host.astrox2 = ours.astrox2;
    }

    Host &host;
    VBMicrolensing &ours;
    Axes axes;
  };

  VBMicrolensing ours_;
};

}  // namespace multipoles

#endif
#endif
