# Defines multipoles::multipoles (shared), multipoles::static, multipoles::vbm (the shared one, with the
# header names of VBMicrolensing and VBBinaryLensing), and multipoles_FORTRAN_MODULE.
# Links are followed first: on many systems this file is found through /lib, which is /usr/lib.
get_filename_component(_multipoles_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(_multipoles_prefix "${_multipoles_prefix}/../../.." ABSOLUTE)
if(NOT EXISTS "${_multipoles_prefix}/include/multipoles.h")
  # The link is the prefix's own: its lib folder lives elsewhere.
  get_filename_component(_multipoles_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
endif()
set(multipoles_FORTRAN_MODULE "${_multipoles_prefix}/share/multipoles/fortran/multipoles.f90")

if(NOT TARGET multipoles::multipoles)
  add_library(multipoles::multipoles SHARED IMPORTED)
  set_target_properties(multipoles::multipoles PROPERTIES
    IMPORTED_LOCATION "${_multipoles_prefix}/@LOADED@"
    INTERFACE_INCLUDE_DIRECTORIES "${_multipoles_prefix}/include")
  if(MSVC)
    set_property(TARGET multipoles::multipoles PROPERTY IMPORTED_IMPLIB "${_multipoles_prefix}/lib/multipoles.lib")
  elseif(WIN32)
    set_property(TARGET multipoles::multipoles PROPERTY IMPORTED_IMPLIB "${_multipoles_prefix}/lib/libmultipoles.dll.a")
  elseif(APPLE)
    set_property(TARGET multipoles::multipoles PROPERTY IMPORTED_SONAME "@rpath/@SONAME@")
  else()
    set_property(TARGET multipoles::multipoles PROPERTY IMPORTED_SONAME "@SONAME@")
  endif()

  string(REPLACE " " ";" _multipoles_private "@PRIVATE@")
  add_library(multipoles::static STATIC IMPORTED)
  set_target_properties(multipoles::static PROPERTIES
    IMPORTED_LOCATION "${_multipoles_prefix}/lib/libmultipoles.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_multipoles_prefix}/include"
    INTERFACE_LINK_LIBRARIES "${_multipoles_private}")

  add_library(multipoles::vbm INTERFACE IMPORTED)
  set_target_properties(multipoles::vbm PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${_multipoles_prefix}/include/multipoles-vbm"
    INTERFACE_LINK_LIBRARIES multipoles::multipoles)
endif()
unset(_multipoles_prefix)
unset(_multipoles_private)
