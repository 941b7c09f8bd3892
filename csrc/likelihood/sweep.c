#include "likelihood/sweep.h"

static const pyts_kernels *kernels_of(pyts_simd simd) {
#ifdef PYTS_HAS_X86_KERNELS
    if (simd >= PYTS_AVX2)
        return simd == PYTS_AVX2 ? &pyts_kernels_avx2 : &pyts_kernels_avx512;
#endif
    return simd == PYTS_SCALAR ? &pyts_kernels_scalar : &pyts_kernels_portable;
}

const pyts_kernels *pyts_kernels_for(const pyts_context *context, int count) {
    return kernels_of(count <= 4 ? PYTS_MIN(context->simd, PYTS_AVX2) : context->simd);
}

pyts_status pyts_sweep_allocate(pyts_context *context, bool with_changes, pyts_sweep *sweep) {
    const ptrdiff_t columns = sweep->series->column_count, count = sweep->count;
    sweep->products = PYTS_NEW(context, double, count * columns * columns);
    sweep->log_determinants = PYTS_NEW(context, double, count);
    sweep->error_changes = with_changes ? PYTS_NEW(context, double, count * count) : NULL;
    sweep->variance_changes = with_changes ? PYTS_NEW(context, double, count * count) : NULL;
    return context->status;
}
