using Multipoles
using Serialization
using Test

const M = Multipoles
const SERIES = [6.08605972, 6.17629262, 6.18172648]
const EXACT = 6.18223286

@testset "Multipoles" begin
    lens = binary_lens(1.7, 0.2)
    z = images(lens, 0.5, 0)
    w = M.w(lens, z)
    @test length(z) == 5
    @test M.hexadecapole(w, 0.01) ≈ SERIES rtol = 1e-8
    @test M.quadrupole(w[1:3, :], 0.01) ≈ SERIES[1:2] rtol = 1e-8
    @test M.quadrupole(w[1:3, :], 0.01; gamma=1)[2] ≈ 0.2 * SERIES[1] + 0.8 * SERIES[2] rtol = 1e-8
    @test M.hexadecapole(w, 0.01; gamma=0.5) == M.hexadecapole(w, 0.01, 0.5)
    @test sum(abs, M.mu(w)[1, :]) ≈ SERIES[1] rtol = 1e-8
    @test M.totals([5], w, 0.01) ≈ SERIES[3:3] rtol = 1e-8
    @test M.totals([5], w, 0.01; moments=M.moments(M.LAW_LINEAR, [0.0])) ≈ SERIES[3:3] rtol = 1e-8
    @test M.taylor([0.0])[:, 1] ≈ [1, im]
    @test M.gamma_from_u(0.5) ≈ 0.4
    @test expand(lens, 4, [0.5], [0], 0.01) ≈ SERIES[3:3] rtol = 1e-8

    @test magnify(lens, 0.5, 0, 0.01; tolerance=1e-7) ≈ EXACT rtol = 2e-7
    @test magnify(lens, [0.5, 0.5], 0, 0.01; tolerance=1e-7) ≈ [EXACT, EXACT] rtol = 2e-7
    @test expand(lens, 0, 0.5, 0) ≈ 6.08605972 rtol = 1e-8
    @test centroid(lens, 0.5, 0, 0.01; tolerance=1e-7)[1] ≈ EXACT rtol = 2e-7
    @test size(gradient(lens, 0.5, 0, 0.01)[2]) == (6,)
    @test M.binary(1.7, 0.2, 0.5, 0, 0.01; tolerance=1e-7) ≈ EXACT rtol = 2e-7
    result = magnify_extended(lens, [0.5], [0], 0.01; coefficients=[0.0 0.5], tolerance=1e-7, centroid=true)
    @test size(result.a) == (2, 1) && result.outcome == [M.EXACT]
    @test result.a[1] ≈ EXACT rtol = 2e-7
    beyond = magnify_extended(lens, [0.5], [0], 0.01; coefficients=[-0.5], tolerance=1e-8,
                              absolute_tolerance=1e-5, allow_negative=true)
    @test beyond.a[1] ≈ 2 * result.a[1] - result.a[2] atol = 2e-5

    @test M.single(0, 0.1; tolerance=1e-8) ≈ sqrt(401) rtol = 1e-8
    for moving in (M.moving_binary_lens([1.7, -1.7], 0.2), M.moving_lens([1, 0.2] / 1.2, [-1 1; 5 -5] * 1.7 / 6))
        @test expand(moving, 0, [0.5, -0.5], [0, 0]) ≈ SERIES[[1, 1]] rtol = 1e-8
    end

    single = Lens([1], [0])
    @test centroid(single, [1], [0], 0)[2] ≈ [4 / 3]
    @test gradient(single, [1], [0], 0)[2][1] ≈ -8 / 5^1.5
    @test M.caustic_distance(single, [3], [4]) ≈ [5]
    @test length.((M.cusps(lens), M.j_extrema(lens), M.saddles(lens))) == (6, 2, 3)
    @test M.outlines(lens, 0.5, 0, 0.01)[end].curve == 4
    curves = (M.caustics(lens), M.j_curves(lens, -100), M.phi_lines(lens, 1), M.boundary_lines(lens))
    @test map(points -> points[end].curve + 1, curves) == (1, 2, 4, 6)

    tiles = M.Map(lens, 0.01; tolerance=1e-5)
    @test magnify(tiles, fill(0.5, 300), zeros(300)) ≈ fill(EXACT, 300) rtol = 1e-5

    wire = IOBuffer()
    serialize(wire, [lens, single])
    sent = deserialize(seekstart(wire))
    @test magnify(sent[1], 0.5, 0, 0.01; tolerance=1e-7) ≈ EXACT rtol = 2e-7
    @test magnify(sent[2], 1, 0, 0) ≈ 3 / sqrt(5)

    @test_throws MultipolesError magnify(lens, 0.5, 0, -1)
    @test_logs (:warn,) magnify(lens, NaN, 0, 0.01)
    finalize(lens)
    @test_throws MultipolesError images(lens, 0.5, 0)
end

@testset "numbers for arrays" begin
    lens = binary_lens(1.7, 0.2)
    one = @inferred magnify_extended(lens, 0.5, 0, 0.01; tolerance=1e-7)
    @test one.a isa Float64 && isapprox(one.a, EXACT; rtol=2e-7) && one.outcome == M.EXACT && one.centroid === nothing
    dark = magnify(lens, 0.5, 0, 0.01; gamma=0.5, tolerance=1e-7)
    two = @inferred magnify_extended(lens, 0.5, 0, 0.01; gamma=[0, 0.5], tolerance=1e-7, centroid=true)
    @test isapprox(two.a, [EXACT, dark]; rtol=2e-7) && size(two.centroid) == (2,)
    @test (@inferred magnify_extended(lens, [0.5], 0, 0.01; gamma=0.5, tolerance=1e-7)).a ≈ [dark] rtol = 2e-7
    @test_throws ArgumentError magnify_extended(lens, 0.5, 0, 0.01; gamma=0.5, coefficients=[0.5])
    @test M.caustic_distance(Lens([1], [0]), 3, 4) ≈ 5
    @test M.caustic_distance(Lens([1], [0]), [3, 0], 4) ≈ [5, 4]
    @test magnify(M.Map(lens, 0.01), 0.5, 0) ≈ EXACT rtol = 1e-4
    @test magnify(lens, Float64[], 0, 0.01) == []
    @test all(name -> isdefined(M, name), M.NAMES)
    @test M.totals_moments([5], M.w(lens, images(lens, 0.5, 0)), 0.01, [1 / 2, 1 / 3]) ≈ SERIES[3:3] rtol = 1e-8
end

@testset "memory" begin
    lens, x, y, a = binary_lens(1.7, 0.2), fill(0.5, 1000), zeros(1000), zeros(2000)
    alone(lens) = @allocated magnify(lens, 0.5, 0, 0.01; gamma=0.1)
    in_place(a, lens, x, y) = @allocated magnify!(a, lens, x, y, 0.01)
    @test minimum(_ -> alone(lens), 1:2) == 0
    @test minimum(_ -> in_place(similar(x), lens, x, y), 1:2) < 500
    @test minimum(_ -> @allocated(cusps(lens)), 1:2) < 10_000
    magnify!(view(a, 1:2:2000), lens, x, y, 0.01)
    @test isapprox(a[1999], EXACT; rtol=1e-4) && a[2000] == 0
    @test_throws MultipolesError magnify!(a, lens, x, y, 0.01)
    @test length(caustics(lens; step=1e-3)) > M.CURVE_ROOM
end

@testset "a long call goes in parts" begin
    n = 2 * M.BINARY_PART + 5
    x, s, a = collect(range(1, 3; length=n)), collect(range(0.5, 1; length=n)), zeros(n)
    still, y = binary_lens(1.7, 0.2), ones(n)
    M.c_magnify(still, n, x, y, 0.01, 0.4, 1e-4, a, C_NULL)
    @test magnify(still, x, 1, 0.01; gamma=0.4) == a
    @test gradient(still, x, 1, 0.01)[2][:, end] ≈ gradient(still, 3, 1, 0.01)[2]
    expected = centroid(binary_lens(1, 0.2), 3, 1, 0.01; gamma=0.5, tolerance=1e-8)
    for moving in (M.moving_binary_lens(s, 0.2), M.moving_lens([1, 0.2] / 1.2, [-1, 5] / 6 * s'))
        found = magnify_extended(moving, x, 1, 0.01; gamma=[0, 0.5], centroid=true, tolerance=1e-8)
        @test [found.a[2, end], found.centroid[2, end]] ≈ collect(expected) rtol = 1e-7
        @test_throws MultipolesError magnify(moving, x[2:end], 1, 0.01)
    end
end

@testset "what a user reads" begin
    lens = binary_lens(1.7, 0.2)
    log = sprint() do io
        Base.CoreLogging.with_logger(() -> magnify.(lens, fill(NaN, 1000), 0, 0.01), Base.CoreLogging.SimpleLogger(io))
    end
    @test length(findall("FLAG_BAD_POINT", log)) == 1
    @test repr(lens) == "binary_lens(1.7, 0.2)"
    others = [Lens([1], [0]), M.moving_binary_lens(ones(1000), 1), M.moving_lens([1], ones(1, 1000)), M.Map(lens, 0.1)]
    @test all(each -> length(repr(each)) < 100 && !occursin("Ptr", repr(each)), others)
    documented = [binding.var for binding in keys(Base.Docs.meta(M))]
    @test issubset([names(M); :Point; :Map], documented)
    refusals = map([[1, -1], [0, 0]]) do masses
        try Lens(masses, [0, 1]) catch refusal refusal end
    end
    @test occursin.("total", sprint.(showerror, refusals)) == [false, true]
    M.lens_free(lens)
    @test repr(lens) == "Lens(freed)"
    @test_throws MultipolesError magnify(lens, 0.5, 0, 0.01)
    @test_throws MultipolesError serialize(IOBuffer(), lens)
end
