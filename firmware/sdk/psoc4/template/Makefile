# make        builds firmware.elf from every C file here, in sdk/ and in rtos/
# make run    opens it on the virtual board
# make wav    records its first two seconds in firmware.wav, with no window
#
# It needs the Debian packages gcc-arm-none-eabi and libnewlib-arm-none-eabi.

# Where Tonebench was when it made this project. If it has gone from there, PATH is searched.
TONEBENCH_BIN ?= @TONEBENCH_BIN@
TOOLS := $(if $(shell test -x "$(TONEBENCH_BIN)/tonebench" && echo found),$(TONEBENCH_BIN)/)

CC = arm-none-eabi-gcc
CPU = -mcpu=cortex-m0 -mthumb
CFLAGS = -std=c11 -O2 -g -Wall -Wextra -ffunction-sections -fdata-sections
CPPFLAGS = -DconfigTOTAL_HEAP_SIZE=10240
LDLIBS = -lm
OBJECTS = $(patsubst %.c,%.o,$(wildcard *.c sdk/*.c rtos/*.c))

firmware.elf: $(OBJECTS) sdk/psoc4.ld
	$(CC) $(CPU) -nostartfiles --specs=nano.specs --specs=nosys.specs -T sdk/psoc4.ld \
		-Wl,--gc-sections $(LDFLAGS) -o $@ $(OBJECTS) $(LDLIBS)

%.o: %.c Makefile
	$(CC) $(CPU) --specs=nano.specs -Isdk -Irtos $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

run: firmware.elf
	"$(TOOLS)tonebench" run $<

wav: firmware.elf
	"$(TOOLS)tonebench" run $< --headless --for 2s --wav firmware.wav

clean:
	rm -f firmware.elf firmware.wav $(OBJECTS) $(OBJECTS:.o=.d)

.PHONY: run wav clean
-include $(OBJECTS:.o=.d)
