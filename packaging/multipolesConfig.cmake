# Defines multipoles::multipoles (shared), multipoles::static, and multipoles_FORTRAN_MODULE.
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
    IMPORTED_LOCATION "${_multipoles_prefix}/lib/@SONAME@"
    IMPORTED_SONAME "@SONAME@"
    INTERFACE_INCLUDE_DIRECTORIES "${_multipoles_prefix}/include")

  add_library(multipoles::static STATIC IMPORTED)
  set_target_properties(multipoles::static PROPERTIES
    IMPORTED_LOCATION "${_multipoles_prefix}/lib/libmultipoles.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_multipoles_prefix}/include"
    INTERFACE_LINK_LIBRARIES "pthread;${CMAKE_DL_LIBS};m")
endif()
unset(_multipoles_prefix)
