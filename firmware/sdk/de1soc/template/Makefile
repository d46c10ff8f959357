# `make` builds firmware.elf, and firmware.srec for Intel's Monitor Program, from the sources here
# and in sdk/. `make run` opens it in Tonebench, and `make wav` records a note with no window.
#
# Debian has the tools in gcc-arm-none-eabi and libnewlib-arm-none-eabi.

# Tonebench is sought where it was when it made this project, and then in PATH.
TONEBENCH_BIN ?= @TONEBENCH_BIN@
TONEBENCH = PATH="$(TONEBENCH_BIN):$$PATH" tonebench

TARGET = -mcpu=cortex-a9 -marm -mfpu=vfpv3-d16 -mfloat-abi=hard
CFLAGS = -std=c11 -O2 -g -Wall -Wextra
SOURCES = $(wildcard *.c *.S sdk/*.c sdk/*.S)

all: firmware.elf firmware.srec

firmware.elf: $(SOURCES) $(wildcard *.h sdk/*.h) sdk/de1soc.ld Makefile
	arm-none-eabi-gcc $(TARGET) -Isdk $(CPPFLAGS) $(CFLAGS) -ffunction-sections -Wl,--gc-sections \
		-nostartfiles --specs=nano.specs --specs=nosys.specs -T sdk/de1soc.ld $(LDFLAGS) \
		-o $@ $(SOURCES) -lm

firmware.srec: firmware.elf
	arm-none-eabi-objcopy -O srec $< $@

run: firmware.elf
	$(TONEBENCH) run $<

wav: firmware.elf
	$(TONEBENCH) run $< --headless --for 2s --press PS2.A@200ms+1500ms --wav firmware.wav

clean:
	$(RM) firmware.elf firmware.srec firmware.wav

.PHONY: all run wav clean
