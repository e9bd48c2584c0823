"""The Julia package: its own tests, and what takes a process or a package of its own."""

import os
import shutil

import pytest
from common import LIBRARY, ROOT, WORKED, julia, needs_extra, on_unix

pytestmark = needs_extra("julia")


def test_its_own_tests_and_the_example():
    assert WORKED in julia(
        """-e 'include("bindings/julia/test/runtests.jl"); include("examples/magnify.jl")'"""
    )


def test_it_has_the_licence():
    assert (ROOT / "bindings/julia/LICENSE").read_text() == (ROOT / "LICENSE").read_text()


def test_the_constants_of_a_precompiled_package(tmp_path):
    (tmp_path / "Fit/src").mkdir(parents=True)
    (tmp_path / "Fit/src/Fit.jl").write_text("""
        module Fit
        using Multipoles
        const LENS, FREED = binary_lens(1.7, 0.2), binary_lens(1, 1)
        const TILES = Multipoles.Map(LENS, 0.01; tolerance=1e-7)
        finalize(FREED)
        end
    """)
    (tmp_path / "fit.jl").write_text("""
        push!(LOAD_PATH, @__DIR__)
        using Fit, Multipoles, Test
        @test Fit.LENS.handle == C_NULL
        Threads.@threads for _ in 1:4
            println(magnify(Fit.LENS, 0.5, 0, 0.01; tolerance=1e-7), " ", magnify(Fit.TILES, 0.5, 0))
        end
        @test_throws MultipolesError magnify(Fit.FREED, 0.5, 0, 0.01)
    """)
    assert julia("--threads=4 fit.jl", tmp_path).count(WORKED) == 8


@on_unix
def test_a_package_with_no_library_beside_it(tmp_path):
    """As Pkg.add leaves it."""
    package = shutil.copytree(ROOT / "bindings/julia", tmp_path / "depot/packages/Multipoles/abcde")
    call = "--compiled-modules=no -e 'using Multipoles; print(Multipoles.single(0, 0.1))'"
    with pytest.raises(AssertionError, match=r"(?s)MULTIPOLES_LIBRARY.*make install.*nowhere"):
        julia(call, package=package, MULTIPOLES_LIBRARY="nowhere")
    (tmp_path / ".local/lib").mkdir(parents=True)
    for name in ("libmultipoles.so.0", "libmultipoles.0.dylib"):
        os.symlink(LIBRARY, tmp_path / ".local/lib" / name)
    assert "20.02" in julia(call, package=package, MULTIPOLES_LIBRARY=None, HOME=tmp_path)


@on_unix
def test_a_long_call_holds_up_neither_the_collector_nor_ctrl_c(tmp_path):
    """Each call would take minutes."""
    (tmp_path / "long.jl").write_text("""
        using Multipoles
        Base.exit_on_sigint(false)
        n, lens = 10^7, binary_lens(1, 1)
        x, y, a, b = 0.3 * sin.(1:n), zeros(n), fill(NaN, n), fill(NaN, n)
        magnify!(zeros(1), lens, [1.0], [1.0], 0.1; gamma=0.5, tolerance=0.1)
        has_begun(results) = !isnan(results[1])

        Threads.@spawn Multipoles.c_magnify(lens, n, x, y, 0.1, 0.5, 1e-8, a, C_NULL)
        while !has_begun(a)
            Libc.systemsleep(0.01)
        end
        GC.gc()
        println("collected: ", isnan(a[end]))

        run(`sh -c "sleep 1; kill -INT $(getpid())"`; wait=false)
        try
            magnify!(b, lens, x, y, 0.1; gamma=0.5, tolerance=1e-5)
        catch stop
            println("interrupted: ", stop isa InterruptException && has_begun(b) && isnan(b[end]))
        end
        flush(stdout)
        ccall(:_exit, Cvoid, (Cint,), 0)
    """)
    assert julia("--threads=2 long.jl", tmp_path) == "collected: true\ninterrupted: true\n"
