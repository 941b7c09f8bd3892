# Builds the core without Python, as libpyts.a. pyts_core.h is its interface.
OUT ?= .
CFLAGS ?= -O3 -Wall -Wextra
OBJECTS = $(patsubst %.c,$(OUT)/%.o,$(wildcard *.c */*.c */*/*.c))

# Files in different folders may share a name, so members are appended and never replaced.
$(OUT)/libpyts.a: $(OBJECTS)
	$(RM) $@
	$(AR) qcs $@ $^

$(OUT)/%.o: %.c $(wildcard *.h */*.h */*/*.h)
	mkdir -p $(@D)
	$(CC) -std=c11 -fPIC -ffp-contract=fast -fno-math-errno -fno-trapping-math -I. $(CFLAGS) -c $< -o $@
