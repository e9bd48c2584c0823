# Defines multipoles::multipoles (shared), multipoles::static, and multipoles_FORTRAN_MODULE.
get_filename_component(_multipoles_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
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
