// Stands in for the header of this name, for a program that calls only the magnification methods. It is part of
// multipoles, and holds none of VBMicrolensing's code. See docs/migration.md.
#ifndef MULTIPOLES_VBMICROLENSINGLIBRARY_H
#define MULTIPOLES_VBMICROLENSINGLIBRARY_H

#include "multipoles_vbm_globals.h"
// The folder above this one.
#include "../multipoles_vbm_class.hpp"
#ifndef MULTIPOLES_TOO_OLD

// A class and not an alias, so that a forward declaration compiles.
class VBMicrolensing : public multipoles::VBMicrolensing {};

#endif
#endif
