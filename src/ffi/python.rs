//! Methods for Python's VBMicrolensing class, for calls on one source. Through ctypes alone, such a call would take
//! ten times as long as the original.
//!
//! They use only Python's stable ABI, and are handed its functions at run time. So the library links to no Python, and
//! one build serves every version. `_vbm_native.py` is the other half, and has the same structs. The header leaves
//! this out, since it is for that file alone.

use std::ffi::CStr;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

use libc::{c_char, c_int, c_void};

use super::lens::{multipoles_lens_free, multipoles_lens_new_binary};
use super::vbm::{self, Fields};
use crate::{Flag, Lens};

type Object = *mut c_void;
/// The form that Python calls `METH_FASTCALL`.
type Method = unsafe extern "C" fn(Object, *const Object, isize) -> Object;

/// Python's functions, under their own names, and two of the back end's objects. It must never be freed.
#[allow(non_snake_case)]
#[repr(C)]
pub struct Python {
    PyFloat_AsDouble: unsafe extern "C" fn(Object) -> f64,
    PyFloat_FromDouble: unsafe extern "C" fn(f64) -> Object,
    PyLong_FromVoidPtr: unsafe extern "C" fn(*mut c_void) -> Object,
    PyLong_AsVoidPtr: unsafe extern "C" fn(Object) -> *mut c_void,
    PyDict_GetItem: unsafe extern "C" fn(Object, Object) -> Object,
    PyTuple_New: unsafe extern "C" fn(isize) -> Object,
    PyTuple_SetItem: unsafe extern "C" fn(Object, isize, Object) -> c_int,
    PyObject_CallMethod: unsafe extern "C" fn(Object, *const c_char, *const c_char, ...) -> Object,
    PyObject_SetAttrString: unsafe extern "C" fn(Object, *const c_char, Object) -> c_int,
    PyErr_Occurred: unsafe extern "C" fn() -> Object,
    PyErr_Clear: unsafe extern "C" fn(),
    Py_IncRef: unsafe extern "C" fn(Object),
    Py_DecRef: unsafe extern "C" fn(Object),
    /// A dict from the address of each object to that of its [`Settings`].
    settings: Object,
    /// Its `declined(number, object, arguments)` takes every call that is not served here, and its `inexact(a)` warns.
    otherwise: Object,
    /// The last object that was looked up, and its settings. Python clears it with any entry of the dict.
    last: (Object, *mut Settings),
}

/// What is kept for one object.
#[repr(C)]
struct Settings {
    fields: Fields,
    single: *const Lens,
    /// NULL until `SetLensGeometry`.
    multiple: *const Lens,
    /// Made here for the last `s` and `q`. Python frees the last one.
    binary: *mut Lens,
    s_and_q: [f64; 2],
}

/// Which lens a method takes. The value is how many arguments place that lens and the source.
#[derive(Clone, Copy, PartialEq)]
enum Masses {
    One = 1,
    Any = 2,
    Two = 4,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Point,
    Uniform,
    Darkened,
    /// As the two above, with an accuracy in place of `Tol`. The second also leaves it there.
    UniformWithAccuracy,
    DarkenedWithAccuracy,
}

/// In the order of `NAMES` in `_vbm_native.py`.
const SIGNATURES: [(Masses, Source); 12] = [
    (Masses::One, Source::Point),
    (Masses::One, Source::Uniform),
    (Masses::One, Source::Darkened),
    (Masses::One, Source::Darkened),
    (Masses::Two, Source::Point),
    (Masses::Two, Source::UniformWithAccuracy),
    (Masses::Two, Source::Darkened),
    (Masses::Two, Source::DarkenedWithAccuracy),
    (Masses::Any, Source::Point),
    (Masses::Any, Source::Uniform),
    (Masses::Any, Source::Darkened),
    (Masses::Any, Source::DarkenedWithAccuracy),
];
#[rustfmt::skip]
const METHODS: [Method; SIGNATURES.len()] = [
    method::<0>, method::<1>, method::<2>, method::<3>, method::<4>, method::<5>,
    method::<6>, method::<7>, method::<8>, method::<9>, method::<10>, method::<11>,
];

static PYTHON: AtomicPtr<Python> = AtomicPtr::new(null_mut());

/// Fills `functions` with the methods, and then [`vbm::magnify`]. Returns false, and does nothing, unless `size` is
/// the sum of the sizes of that array and of the two structs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_python_methods(
    python: *mut Python,
    functions: *mut [*const c_void; METHODS.len() + 1],
    size: usize,
) -> bool {
    let Some(functions) = (unsafe { functions.as_mut() }) else { return false };
    if python.is_null() || size != size_of::<Python>() + size_of::<Settings>() + size_of_val(functions) {
        return false;
    }
    PYTHON.store(python, Ordering::Relaxed);
    *functions = std::array::from_fn(|k| METHODS.get(k).map_or(vbm::magnify as _, |&method| method as _));
    true
}

/// Python's global lock is held throughout, so no two calls share the settings.
unsafe extern "C" fn method<const NUMBER: usize>(
    object: Object,
    arguments: *const Object,
    count: isize,
) -> Object {
    unsafe {
        let python = PYTHON.load(Ordering::Relaxed);
        let arguments = if count > 0 { std::slice::from_raw_parts(arguments, count as usize) } else { &[] };
        match magnify(python, object, arguments, SIGNATURES[NUMBER]) {
            Some((a, 0)) => ((*python).PyFloat_FromDouble)(a),
            Some((a, _)) => {
                ((*python).PyObject_CallMethod)((*python).otherwise, c"inexact".as_ptr(), c"d".as_ptr(), a)
            }
            None => decline(python, NUMBER, object, arguments),
        }
    }
}

/// The magnification and its status, unless there is no number to give.
#[inline(always)]
unsafe fn magnify(
    python: *mut Python,
    object: Object,
    arguments: &[Object],
    (masses, source): (Masses, Source),
) -> Option<(f64, i32)> {
    unsafe {
        let places = masses as usize;
        let has_accuracy = matches!(source, Source::UniformWithAccuracy | Source::DarkenedWithAccuracy);
        if arguments.len() != places + usize::from(source != Source::Point) + usize::from(has_accuracy) {
            return None;
        }
        let mut numbers = [0.0; 6];
        for (number, &argument) in numbers.iter_mut().zip(arguments) {
            *number = ((*python).PyFloat_AsDouble)(argument);
            if number.to_bits() == (-1.0_f64).to_bits() && !((*python).PyErr_Occurred)().is_null() {
                return None;
            }
        }
        // A conversion may run any Python code, so the settings are found afterwards.
        let (settings, rho, accuracy) =
            (settings_of(python, object).as_mut()?, numbers[places], numbers[places + 1]);
        let (lens, x, y) = match masses {
            Masses::One => (settings.single, numbers[0], 0.0),
            Masses::Two => (settings.binary([numbers[0], numbers[1]]), numbers[2], numbers[3]),
            Masses::Any => (settings.multiple, numbers[0], numbers[1]),
        };
        let mut fields = match source {
            Source::Point => settings.fields.point(),
            Source::Uniform | Source::UniformWithAccuracy => settings.fields.uniform(),
            Source::Darkened | Source::DarkenedWithAccuracy => settings.fields,
        };
        let changes_tol =
            source == Source::DarkenedWithAccuracy && fields.tol.to_bits() != accuracy.to_bits();
        if has_accuracy {
            fields.tol = accuracy;
        }
        let (mut a, mut centroid) = (0.0, [0.0; 2]);
        let status = vbm::magnify(&fields, lens, 1, &x, &y, rho, &mut a, centroid.as_mut_ptr());
        if status != 0 && status != Flag::Inexact as i32 {
            return None;
        }
        if changes_tol {
            set_field(python, object, c"Tol", accuracy)?;
        }
        if fields.astrometry {
            set_field(python, object, c"astrox1", centroid[0])?;
            if masses != Masses::One {
                set_field(python, object, c"astrox2", centroid[1])?;
            }
        }
        Some((a, status))
    }
}

unsafe fn set_field(python: *mut Python, object: Object, name: &CStr, value: f64) -> Option<()> {
    unsafe {
        let value = ((*python).PyFloat_FromDouble)(value);
        let is_set =
            !value.is_null() && ((*python).PyObject_SetAttrString)(object, name.as_ptr(), value) == 0;
        ((*python).Py_DecRef)(value);
        is_set.then_some(())
    }
}

impl Settings {
    /// NULL if it is refused.
    unsafe fn binary(&mut self, [s, q]: [f64; 2]) -> *const Lens {
        if self.s_and_q.map(f64::to_bits) != [s, q].map(f64::to_bits) {
            unsafe {
                multipoles_lens_free(std::mem::take(&mut self.binary));
                multipoles_lens_new_binary(s, q, &raw mut self.binary);
            }
            self.s_and_q = [s, q];
        }
        self.binary
    }
}

/// NULL if the object has none yet.
#[inline(always)]
unsafe fn settings_of(python: *mut Python, object: Object) -> *mut Settings {
    unsafe {
        if (*python).last.0 != object {
            let key = ((*python).PyLong_FromVoidPtr)(object);
            let entry = if key.is_null() { key } else { ((*python).PyDict_GetItem)((*python).settings, key) };
            ((*python).Py_DecRef)(key);
            if entry.is_null() {
                return null_mut();
            }
            (*python).last = (object, ((*python).PyLong_AsVoidPtr)(entry).cast());
        }
        (*python).last.1
    }
}

#[cold]
unsafe fn decline(python: *mut Python, number: usize, object: Object, arguments: &[Object]) -> Object {
    unsafe {
        ((*python).PyErr_Clear)();
        let tuple = ((*python).PyTuple_New)(arguments.len() as isize);
        if tuple.is_null() {
            return tuple;
        }
        for (i, &argument) in arguments.iter().enumerate() {
            ((*python).Py_IncRef)(argument);
            ((*python).PyTuple_SetItem)(tuple, i as isize, argument);
        }
        // The N gives our reference to the tuple away.
        ((*python).PyObject_CallMethod)(
            (*python).otherwise,
            c"declined".as_ptr(),
            c"nON".as_ptr(),
            number,
            object,
            tuple,
        )
    }
}
