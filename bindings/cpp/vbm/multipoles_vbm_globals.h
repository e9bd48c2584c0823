// What both of the originals' headers leave in the global namespace besides their class: some standard headers that
// callers lean on, and a type `complex`.
#ifndef MULTIPOLES_VBM_GLOBALS_H
#define MULTIPOLES_VBM_GLOBALS_H

#ifndef _USE_MATH_DEFINES
#define _USE_MATH_DEFINES
#endif
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if __cplusplus >= 201103L || defined(_MSC_VER)
#include <random>
#include <string>
#include <vector>

// Beside <complex> and `using namespace std`, this name is ambiguous. MULTIPOLES_NO_COMPLEX leaves it out.
#ifndef MULTIPOLES_NO_COMPLEX
// A real number converts to it, so each operator takes those too.
class complex {
 public:
  double re, im;

  complex(double real_part = 0, double imaginary_part = 0) : re(real_part), im(imaginary_part) {}

  friend complex operator-(complex z) { return {-z.re, -z.im}; }
  friend complex operator+(complex a, complex b) { return {a.re + b.re, a.im + b.im}; }
  friend complex operator-(complex a, complex b) { return {a.re - b.re, a.im - b.im}; }
  friend complex operator*(complex a, complex b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
  friend complex operator/(complex a, complex b) {
    const complex product = a * conj(b);
    return {product.re / abs2(b), product.im / abs2(b)};
  }
  friend bool operator==(complex a, complex b) { return a.re == b.re && a.im == b.im; }
  friend bool operator!=(complex a, complex b) { return !(a == b); }

  friend double real(complex z) { return z.re; }
  friend double imag(complex z) { return z.im; }
  friend double abs(complex z) { return hypot(z.re, z.im); }
  friend double abs2(complex z) { return z.re * z.re + z.im * z.im; }
  friend complex conj(complex z) { return {z.re, -z.im}; }
  friend complex sqrt(complex z) {
    const double size = ::sqrt(abs(z)), angle = atan2(z.im, z.re) / 2;
    return {size * cos(angle), size * sin(angle)};
  }
};
#endif
#endif

#endif
