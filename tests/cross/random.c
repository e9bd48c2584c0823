/* bcryptprimitives.dll for Wine 8, which lacks it. Rust's standard library imports this one function. */
#include <stddef.h>

unsigned char SystemFunction036(void *buffer, unsigned long length);

__declspec(dllexport) int ProcessPrng(void *buffer, size_t length) {
  return SystemFunction036(buffer, (unsigned long)length);
}
