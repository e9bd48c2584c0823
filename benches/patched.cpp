// Calls to a copy of VBMicrolensing, for patched.py. It is built once as it came, and once patched.
#include <vector>

#include "VBMicrolensingLibrary.h"

namespace {
VBMicrolensing vbm;
std::vector<double> xs, ys;
}

extern "C" {
void set_up(const char *table, double a1, double tolerance, int n) {
  vbm.LoadESPLTable(table);
  vbm.a1 = a1, vbm.Tol = vbm.RelTol = tolerance;
  xs.resize(n), ys.resize(n);
}

// Every curve has a new lens, as in a fit.
void binary_curve(double *p, double *times, double *mags, int n) {
  p[0] += 1e-14;
  vbm.BinaryLightCurve(p, times, mags, xs.data(), ys.data(), n);
}

void one_mass_curve(double *p, double *times, double *mags, int n) {
  vbm.ESPLLightCurve(p, times, mags, xs.data(), ys.data(), n);
}

// These take s, q, rho and y2 in p, and y1 in place of the times.
void uniform_loop(double *p, double *y1, double *mags, int n) {
  for (int i = 0; i < n; i++) mags[i] = vbm.BinaryMag(p[0], p[1], y1[i], p[3], p[2], vbm.Tol);
}

void darkened_loop(double *p, double *y1, double *mags, int n) {
  for (int i = 0; i < n; i++) mags[i] = vbm.BinaryMagDark(p[0], p[1], y1[i], p[3], p[2], vbm.Tol);
}
}
