// Turns the loop in a light-curve method into one call to the library, with no change to that loop.
//
// The method runs once, and each magnification that it asks for is recorded and answered with a placeholder. Then they are
// all found. If every placeholder is in the method's results untouched, it is overwritten. Otherwise the method has
// combined them, as for two sources or a centroid, so it runs again and is given the true ones.

#include <algorithm>
#include <cstddef>
#include <vector>

namespace multipoles {
namespace detail {

class Batch {
 public:
  enum class Masses { one, two, any };

  // With one mass, y1 is the source's distance. Only two masses have s and q.
  struct Call {
    Masses masses;
    bool is_darkened;
    double s, q, y1, y2, rho;
  };

  bool is_open() const { return pass_ != Pass::none; }

  // Runs a method whose n results go to mags. The host's therr and centroid are for the caller to bring up to date.
  template <class Method>
  void run(VBMicrolensing &vbm, double *times, double *mags, int n, Method method) {
    const Closer closer = {pass_};
    times_.assign(times, times + std::max(n, 0));
    order_.clear();
    groups_in_use_ = 0;
    pass_ = Pass::record;
    method();
    if (order_.empty()) return;

    bool has_centroids = false;
    for (std::size_t k = 0; k < groups_in_use_; k++) {
      solve(vbm, groups_[k]);
      has_centroids = has_centroids || groups_[k].astrometry;
    }
    if (!has_centroids && fill(vbm, mags)) return;
    // A caller may have given one array for both the times and a result.
    if (!std::equal(times_.begin(), times_.end(), times)) std::copy(times_.begin(), times_.end(), times);
    pass_ = Pass::replay;
    next_ = 0;
    method();
  }

  // Returns whether a source is so far from one mass that its magnification is in *mag, in less time than to record it.
  static bool is_far(VBMicrolensing &vbm, double u, double rho, double *mag) {
    return vbm.far_from_one_mass(u, rho, vbm.darkening(), vbm.goal(vbm.Tol), mag);
  }

  // Returns whether the call has its answer in *mag, or must be made alone.
  bool answer(VBMicrolensing &vbm, const Call &call, double *mag) {
    if (!is_open()) return false;
    const Darkening law = call.is_darkened ? vbm.darkening() : vbm.uniform();
    const Goal goal = vbm.goal(vbm.Tol);
    return pass_ == Pass::record ? record(vbm, call, law, goal, mag) : replay(vbm, call, law, goal, mag);
  }

 private:
  using Goal = VBMicrolensing::Goal;
  using Centroid = VBMicrolensing::Centroid;
  enum class Pass { none, record, replay };
  // No light curve of the original's needs more than two.
  enum { MOST_GROUPS = 4 };

  // Even if the method throws.
  struct Closer {
    ~Closer() { pass = Pass::none; }
    Pass &pass;
  };

  // The calls that differ only in where the source and the masses are.
  struct Group {
    Call first;
    Darkening law;
    Goal goal;
    bool astrometry;
    std::vector<double> masses;
    // For each call: its s, or the positions of its masses; its source; and its results.
    std::vector<double> places, y1, y2, mags, errors;
    std::vector<Centroid> centroids;
    int status;

    bool takes(const VBMicrolensing &vbm, const Call &call, const Darkening &its_law, Goal its_goal) const {
      return call.masses == first.masses && call.q == first.q && call.rho == first.rho && its_law == law &&
             its_goal.absolute == goal.absolute && its_goal.relative == goal.relative && vbm.astrometry == astrometry &&
             (call.masses != Masses::any || vbm.masses_ == masses);
    }
  };

  // Where a recorded call is.
  struct Entry {
    std::size_t group, index;
  };

  // Each is distinct, and under any true magnification.
  static double placeholder(std::size_t number) { return 0.5 + static_cast<double>(number + 1) * 1e-11; }

  bool record(VBMicrolensing &vbm, const Call &call, const Darkening &law, Goal goal, double *mag) {
    std::size_t k = 0;
    while (k < groups_in_use_ && !groups_[k].takes(vbm, call, law, goal)) k++;
    if (k == MOST_GROUPS) return false;
    Group &group = groups_[k];
    if (k == groups_in_use_) {
      groups_in_use_++;
      group.first = call, group.law = law, group.goal = goal, group.astrometry = vbm.astrometry;
      group.masses = vbm.masses_;
      group.places.clear(), group.y1.clear(), group.y2.clear();
    }
    *mag = placeholder(order_.size());
    order_.push_back(Entry{k, group.y1.size()});
    group.y1.push_back(call.y1);
    group.y2.push_back(call.y2);
    if (call.masses == Masses::two) group.places.push_back(call.s);
    if (call.masses == Masses::any) group.places.insert(group.places.end(), vbm.positions_.begin(), vbm.positions_.end());
    return true;
  }

  // A call that is not the one recorded next, such as one that depends on an earlier result, is made alone.
  bool replay(VBMicrolensing &vbm, const Call &call, const Darkening &law, Goal goal, double *mag) {
    if (next_ == order_.size()) return false;
    const Group &group = groups_[order_[next_].group];
    const std::size_t i = order_[next_].index, each = group.places.size() / group.y1.size();
    if (!group.takes(vbm, call, law, goal)) return false;
    next_++;
    const double *places = group.places.data() + each * i;
    const double *own_places = call.masses == Masses::any ? vbm.positions_.data() : &call.s;
    if (call.y1 != group.y1[i] || call.y2 != group.y2[i] || !std::equal(places, places + each, own_places)) return false;
    *mag = hand_over(vbm, group, i);
    return true;
  }

  // Returns whether every placeholder was there. If not, the second pass writes all the results afresh.
  bool fill(VBMicrolensing &vbm, double *mags) const {
    std::size_t found = 0;
    for (std::size_t i = 0; i < times_.size() && found < order_.size(); i++) {
      if (mags[i] != placeholder(found)) continue;
      mags[i] = hand_over(vbm, groups_[order_[found].group], order_[found].index);
      found++;
    }
    return found == order_.size();
  }

  static double hand_over(VBMicrolensing &vbm, const Group &group, std::size_t i) {
    vbm.status = group.status;
    vbm.leave(group.mags[i], group.errors[i], group.astrometry ? group.centroids[i] : Centroid());
    return group.mags[i];
  }

  static void solve(VBMicrolensing &vbm, Group &group) {
    const std::size_t n = group.y1.size();
    group.mags.resize(n);
    group.errors.assign(n, vbm.nan());
    group.centroids.assign(group.astrometry ? n : 0, Centroid{vbm.nan(), vbm.nan()});
    std::swap(vbm.astrometry, group.astrometry);
    const VBMicrolensing::Sources sources = {static_cast<int>(n), group.y1.data(), group.y2.data(), group.first.rho};
    vbm.ask(lens(vbm, group), sources, vbm.band(group.law), group.goal, group.mags.data(), group.errors.data(),
            group.centroids.data());
    std::swap(vbm.astrometry, group.astrometry);
    group.status = vbm.status;
  }

  // A still lens is the class's own where that will do, since it has its caustics from the last data set.
  static KeptLens lens(VBMicrolensing &vbm, const Group &group) {
    const std::vector<double> &places = group.places;
    const int n = static_cast<int>(group.y1.size());
    const std::size_t each = places.size() / group.y1.size();
    const bool is_still = std::equal(places.data() + each, places.data() + places.size(), places.data());
    if (group.first.masses == Masses::one) return vbm.single();
    if (group.first.masses == Masses::two) {
      return is_still ? vbm.binary(places[0], group.first.q) : KeptLens::moving_binary(n, places.data(), group.first.q);
    }
    if (group.masses == vbm.masses_ && is_still && std::equal(vbm.positions_.begin(), vbm.positions_.end(), places.begin())) {
      return vbm.multiple_;
    }
    return KeptLens::make(MULTIPOLES_C(multipoles_lens_new_moving), n, static_cast<std::int64_t>(group.masses.size()),
                          group.masses.data(), places.data(), 0.0, 0.0, 0.0);
  }

  Pass pass_ = Pass::none;
  // Their memory is kept from one light curve to the next.
  Group groups_[MOST_GROUPS] = {};
  std::size_t groups_in_use_ = 0, next_ = 0;
  std::vector<Entry> order_;
  std::vector<double> times_;
};

}  // namespace detail
}  // namespace multipoles
