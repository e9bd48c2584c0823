// A made-up fork of the class, with other names for its types, few of its fields, and no mathematics.
#ifndef LENSING_H
#define LENSING_H

/* class VBMicrolensing { double BinaryMag0(); }; */
struct Pair {
  double re, im;
};
class Contours;

class Lensing {
  double *own_table = nullptr;

 public:
  double Tol = 1e-6, a1 = 0, astrox1 = 0, astrox2 = 0;
  bool astrometry = false;
  int passes = 0;

  double BinaryMag0(double s, double q, double y1, double y2) { return -s * q * y1 * y2; }
  double BinaryMag(double, double, double, double, double, double);
  double BinaryMag(double, double, double, double, double, double, Contours **);
  double BinaryMag2(double s, double q, double y1, double y2, double rho);
  double BinaryMag2Coarse(double s);
  void SetLensGeometry(int n, double *masses, Pair *positions);
  double MultiMag(Pair y, double rho);

  void PlainLightCurve(double *p, double *times, double *mags, int n);
  void CombinedLightCurve(double *p, double *times, double *mags, double *centroids, int n);
  void OrbitingLightCurve(double *p, double *times, double *mags, int n);
  void RecursiveLightCurve(double *p, double *times, double *mags, int n);
};

#endif
