// Stands in for the header of this name, for a program that calls only the magnification methods. It is part of
// multipoles, and holds none of VBBinaryLensing's code. See docs/migration.md.
#ifndef MULTIPOLES_VBBINARYLENSINGLIBRARY_H
#define MULTIPOLES_VBBINARYLENSINGLIBRARY_H

#include "multipoles_vbm_globals.h"
// The folder above this one.
#include "../multipoles_vbm_class.hpp"
#ifndef MULTIPOLES_TOO_OLD

// Its last versions have the signatures of VBMicrolensing. The earlier ones take a1 as an argument, and leave the
// fields a1 and Tol as they were.
class VBBinaryLensing : public multipoles::VBMicrolensing {
 public:
  using multipoles::VBMicrolensing::BinaryMagDark;
  using multipoles::VBMicrolensing::ESPLMagDark;

  double BinaryMagDark(double s, double q, double y1, double y2, double rho, double coefficient, double accuracy) {
    const Override darkening(a1, coefficient), goal(Tol, accuracy);
    return BinaryMag2(s, q, y1, y2, rho);
  }

  double ESPLMagDark(double u, double rho, double coefficient) {
    const Override darkening(a1, coefficient);
    return ESPLMag2(u, rho);
  }

 private:
  // Gives a field another value for the length of a call.
  struct Override {
    Override(double &which, double value) : field(which), was(which) { field = value; }
    ~Override() { field = was; }
    double &field, was;
  };
};

#endif
#endif
