// How the C++ headers reach a function of the library: linked, or with MULTIPOLES_DLOPEN, looked up on first use.
#ifndef MULTIPOLES_LOAD_HPP
#define MULTIPOLES_LOAD_HPP

#include "multipoles.h"

#ifdef MULTIPOLES_DLOPEN
#include <cstdlib>
#include <stdexcept>
#include <string>

#ifdef _WIN32
// As windows.h declares them. That header would take over the names near, far, min and max.
struct HINSTANCE__;
extern "C" {
__declspec(dllimport) HINSTANCE__ *__stdcall LoadLibraryA(const char *);
__declspec(dllimport) long long(__stdcall *__stdcall GetProcAddress(HINSTANCE__ *, const char *))();
}
#else
#include <dlfcn.h>
#endif

namespace multipoles {
namespace detail {
inline const char *library_path(const char *name) {
  const char *path = std::getenv("MULTIPOLES_LIBRARY");
  return path && *path ? path : name;
}

#ifdef _WIN32
using Library = HINSTANCE__ *;
using Symbol = void (*)();

inline Library open_library() {
  const char *path = library_path("multipoles.dll");
  const Library library = LoadLibraryA(path);
  if (!library) throw std::runtime_error(std::string("multipoles: cannot load ") + path);
  return library;
}

inline Symbol find(Library library, const char *name) { return reinterpret_cast<Symbol>(GetProcAddress(library, name)); }
#else
using Library = void *;
using Symbol = void *;

inline Library open_library() {
  const int flags = RTLD_NOW | RTLD_LOCAL;
#ifdef __APPLE__
  // Since Xcode 15, dyld does not look in /usr/local/lib, where `make install` puts it.
  Library library = dlopen(library_path("libmultipoles.0.dylib"), flags);
  if (!library) library = dlopen(library_path("/usr/local/lib/libmultipoles.0.dylib"), flags);
#else
  const Library library = dlopen(library_path("libmultipoles.so.0"), flags);
#endif
  if (!library) throw std::runtime_error(std::string("multipoles: ") + dlerror());
  return library;
}

inline Symbol find(Library library, const char *name) { return dlsym(library, name); }
#endif

inline Symbol symbol(const char *name) {
  static const Library library = open_library();
  const Symbol address = find(library, name);
  if (!address) throw std::runtime_error(std::string("multipoles: the library has no ") + name);
  return address;
}
}  // namespace detail
}  // namespace multipoles

// Each use looks its function up once.
#define MULTIPOLES_C(name)                                                                        \
  ([] {                                                                                           \
    static const auto function = reinterpret_cast<decltype(&::name)>(detail::symbol(#name));      \
    return function;                                                                              \
  }())
#else
#define MULTIPOLES_C(name) (&::name)
#endif

#endif
