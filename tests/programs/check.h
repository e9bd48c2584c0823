/* Checks for the C and C++ test programs. NaN passes none of them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                 \
  do {                                                                   \
    if (!(condition)) {                                                  \
      fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);    \
      exit(1);                                                           \
    }                                                                    \
  } while (0)
#define NEAR(found, expected, tolerance) CHECK(fabs((found) / (expected)-1) <= (tolerance))

/* The worked example: s = 1.7, q = 0.2, rho = 0.01, a uniform source at (0.5, 0). */
#define A0 6.08605972
#define A2 6.17629262
#define A4 6.18172648
#define A_EXACT 6.18223286
