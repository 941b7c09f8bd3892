#define PYTS_TARGET_CODE "likelihood/kernels/table.h"
#include "simd/targets/portable.h"
