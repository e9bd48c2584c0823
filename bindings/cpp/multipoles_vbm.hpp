// The class multipoles::VBMicrolensing, beside our own C++ interface. A program that should change no line takes
// VBMicrolensingLibrary.h from the package multipoles-vbm instead.
#ifndef MULTIPOLES_VBM_HPP
#define MULTIPOLES_VBM_HPP

#include "multipoles.hpp"
#include "multipoles_vbm_class.hpp"

#endif
