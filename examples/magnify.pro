; With the folder of multipoles.pro on !PATH:  idl magnify.pro  or  gdl magnify.pro
multipoles
lens = multipoles_lens_new_binary(1.7d, 0.2d)
print, multipoles_magnify(lens, [0.4d, 0.5d, 0.6d], [0, 0, 0], 0.01d, tolerance=1d-7), format='(f8.5)'
multipoles_lens_free, lens
exit
