// The member that multipoles-patch adds to a copy of VBMicrolensing or VBBinaryLensing, which is its host. It has a method for
// each of the host's that is forwarded, with the host as a first argument.

namespace multipoles {
namespace detail {

class PatchedGuest : public Guest {
 public:
  // Returns whether it has run the method. If not, this is one of the batch's own runs of it.
  template <class Host, class Method>
  bool light_curve(Host &host, const double *times, double *mags, int n, Method method) {
    if (batch_.is_open()) return false;
    batch_.run(ours_, const_cast<double *>(times), mags, n, method);
    copy_therr(ours_, host, 0);
    return true;
  }

  template <class Host>
  double PSPLMag(Host &host, double u) {
    return Visit<Host>(host, ours_, Axes::first)->PSPLMag(u);
  }

  template <class Host>
  double ESPLMag(Host &host, double u, double rho) {
    return Visit<Host>(host, ours_, Axes::first)->ESPLMag(u, rho);
  }

  template <class Host>
  double ESPLMag2(Host &host, double u, double rho) {
    const Visit<Host> vbm(host, ours_, Axes::first);
    double mag = 0;
    if (Batch::is_far(ours_, u, rho, &mag)) return mag;
    return batch_.answer(ours_, {Masses::one, true, 0, 0, u, 0, rho}, &mag) ? mag : vbm->ESPLMag2(u, rho);
  }

  template <class Host>
  double ESPLMagDark(Host &host, double u, double rho) {
    return ESPLMag2(host, u, rho);
  }

  template <class Host>
  double ESPLMagDark(Host &host, double u, double rho, double coefficient) {
    const Visit<Host> vbm(host, ours_, Axes::first);
    vbm->a1 = coefficient;
    return vbm->ESPLMag2(u, rho);
  }

  template <class Host>
  double BinaryMag0(Host &host, double s, double q, double y1, double y2) {
    return Visit<Host>(host, ours_, y1, y2)->BinaryMag0(s, q, y1, y2);
  }

  template <class Host>
  double BinaryMag0_shear(Host &host, double s, double q, double y1, double y2, double convergence, double re, double im) {
    return Visit<Host>(host, ours_, y1, y2)->BinaryMag0_shear(s, q, y1, y2, convergence, re, im);
  }

  template <class Host>
  double BinaryMag(Host &host, double s, double q, double y1, double y2, double rho, double accuracy) {
    return Visit<Host>(host, ours_, y1, y2)->BinaryMag(s, q, y1, y2, rho, accuracy);
  }

  template <class Host>
  double BinaryMag2(Host &host, double s, double q, double y1, double y2, double rho) {
    const Visit<Host> vbm(host, ours_, y1, y2);
    double mag = 0;
    return batch_.answer(ours_, {Masses::two, true, s, q, y1, y2, rho}, &mag) ? mag : vbm->BinaryMag2(s, q, y1, y2, rho);
  }

  template <class Host>
  double BinaryMagDark(Host &host, double s, double q, double y1, double y2, double rho, double accuracy) {
    host.Tol = accuracy;
    return BinaryMag2(host, s, q, y1, y2, rho);
  }

  // The early form, which leaves the host's Tol and a1 as they were.
  template <class Host>
  double BinaryMagDark(Host &host, double s, double q, double y1, double y2, double rho, double coefficient, double accuracy) {
    const Visit<Host> vbm(host, ours_, y1, y2);
    vbm->a1 = coefficient;
    return vbm->BinaryMagDark(s, q, y1, y2, rho, accuracy);
  }

  template <class Host>
  void BinaryMagMultiDark(Host &host, double s, double q, double y1, double y2, double rho, const double *a1_list, int n,
                          double *mag_list, double accuracy) {
    keep_accuracy(host, accuracy, 0);
    Visit<Host>(host, ours_, y1, y2)->BinaryMagMultiDark(s, q, y1, y2, rho, a1_list, n, mag_list, accuracy);
  }

  template <class Host>
  double MultiMag0(Host &host, double y1, double y2) {
    return Visit<Host>(host, ours_, y1, y2)->MultiMag0(y1, y2);
  }

  template <class Host>
  double MultiMag(Host &host, double y1, double y2, double rho) {
    const Visit<Host> vbm(host, ours_, y1, y2);
    double mag = 0;
    return batch_.answer(ours_, {Masses::any, false, 0, 0, y1, y2, rho}, &mag) ? mag : vbm->MultiMag(y1, y2, rho);
  }

  template <class Host>
  double MultiMag(Host &host, double y1, double y2, double rho, double accuracy) {
    return Visit<Host>(host, ours_, y1, y2)->MultiMag(y1, y2, rho, accuracy);
  }

  template <class Host>
  double MultiMag2(Host &host, double y1, double y2, double rho) {
    const Visit<Host> vbm(host, ours_, y1, y2);
    double mag = 0;
    return batch_.answer(ours_, {Masses::any, true, 0, 0, y1, y2, rho}, &mag) ? mag : vbm->MultiMag2(y1, y2, rho);
  }

  template <class Host>
  double MultiMagDark(Host &host, double y1, double y2, double rho, double accuracy) {
    host.Tol = accuracy;
    return MultiMag2(host, y1, y2, rho);
  }

 private:
  using Masses = Batch::Masses;

  // The versions whose BinaryMagDark has no a1 leave the accuracy of BinaryMagMultiDark in Tol.
  template <class Host>
  static auto keep_accuracy(Host &host, double accuracy, int) -> decltype(void(host.BinaryMagDark(1, 1, 1, 1, 1, 1))) {
    host.Tol = accuracy;
  }
  template <class Host>
  static void keep_accuracy(Host &, double, long) {}

  Batch batch_;
};

}  // namespace detail
}  // namespace multipoles
