#include "Lensing.h"

double Lensing::BinaryMag(double a1, double q1, double x, double y, double radius, double Tol) {
  return -a1 * q1 * x * y * radius * Tol;
}

double Lensing::BinaryMag(double, double, double, double, double, double, Contours **) { return -1; }

double Lensing :: BinaryMag2(const double s, double q,  // the lens {
                             double y1, double y2, double rho)
{  // the source
  return -s * q * y1 * y2 * rho;
}

double Lensing::BinaryMag2Coarse(double s) { return -s; }
void Lensing::SetLensGeometry(int n, double masses[], Pair *positions) { (void)n, (void)masses, (void)positions; }
double Lensing::MultiMag(Pair y, double rho) { return -y.re * rho; }

// It skips the far epochs.
void Lensing::PlainLightCurve(double *p, double *times, double *mags, int n) {
  passes++;
  for (int i = 0; i < n; i++) mags[i] = times[i] > 5 ? 1 : BinaryMag2(p[0] + p[3] * times[i], p[1], times[i], 0, p[2]);
}

// Two sources, and the second one's centroid.
void Lensing::CombinedLightCurve(double *p, double *times, double *mags, double *centroids, int n) {
  passes++;
  for (int i = 0; i < n; i++) {
    const double time = times[i];
    mags[i] = BinaryMag2(p[0], p[1], time, 0, p[2]);
    mags[i] += BinaryMag2(p[0], p[1], time, 0.1, 2 * p[2]);
    centroids[i] = astrox1;
  }
}

void Lensing::OrbitingLightCurve(double *p, double *times, double *mags, int n) {
  passes++;
  for (int i = 0; i < n; i++) {
    const double s = p[0] + p[3] * times[i];
    double masses[] = {1, p[1]};
    Pair positions[] = {{-s * p[1] / (1 + p[1]), 0}, {s / (1 + p[1]), 0}};
    SetLensGeometry(2, masses, positions);
    mags[i] = MultiMag(Pair{times[i], 0}, p[2]);
  }
}

// Each source's place depends on the last result, and each has its own radius.
void Lensing::RecursiveLightCurve(double *p, double *times, double *mags, int n) {
  for (int i = 0; i < n; i++) mags[i] = BinaryMag2(p[0], p[1], times[i], i ? 0.01 * mags[i - 1] : 0, p[2] * (i + 1));
  mags[0] *= 2;
}
