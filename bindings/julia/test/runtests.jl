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
