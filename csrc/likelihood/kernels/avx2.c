#define PYTS_TARGET_CODE "likelihood/kernels/table.h"
#include "simd/targets/avx2.h"
