#define PYTS_TARGET_CODE "../lanes/reductions.h"
#include "targets/avx2.h"
