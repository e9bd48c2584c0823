/* A child forked while another thread traces a shared lens's caustics can still use that lens. */
#define _POSIX_C_SOURCE 200809L
#include <multipoles.h>
#include <pthread.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "check.h"

enum { MASSES = 16, TRIES = 30 };

static void *trace(void *lens) {
  const double x = 0.1, y = 0.2;
  double distance;
  CHECK(multipoles_caustic_distance(lens, 1, &x, &y, &distance) == 0 && distance > 0);
  return NULL;
}

int main(void) {
  double mass[MASSES], position[2 * MASSES];
  for (int l = 0; l < MASSES; l++) {
    mass[l] = 1.0 / (l + 1);
    position[2 * l] = 0.4 * l * cos(2.4 * l), position[2 * l + 1] = 0.4 * l * sin(2.4 * l);
  }
  for (int attempt = 0; attempt < TRIES; attempt++) {
    const struct timespec delay = {0, 20000L * attempt};
    multipoles_lens *lens;
    pthread_t thread;
    int status;
    CHECK(multipoles_lens_new(MASSES, mass, position, 0, 0, 0, &lens) == 0);
    CHECK(pthread_create(&thread, NULL, trace, lens) == 0);
    nanosleep(&delay, NULL);
    const pid_t child = fork();
    if (child == 0) {
      alarm(30);
      trace(lens);
      _exit(0);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
    multipoles_lens_free(lens);
  }
  return 0;
}
