# make && julia --project=bindings/julia examples/magnify.jl
using Multipoles

lens = binary_lens(1.7, 0.2)
a = magnify(lens, [0.4, 0.5, 0.6], zeros(3), 0.01; tolerance=1e-7)
foreach(println, round.(a; digits=5))
