! gfortran multipoles.f90 magnify.f90 -lmultipoles
program magnify
  use multipoles
  implicit none
  type(multipoles_lens) :: lens
  double precision :: a(3)

  lens = multipoles_lens_new_binary(s=1.7d0, q=0.2d0)
  call lens%magnify(x=[0.4d0, 0.5d0, 0.6d0], y=[0d0, 0d0, 0d0], rho=0.01d0, a=a, tolerance=1d-7)
  print '(f0.5)', a
end program
