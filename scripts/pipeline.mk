# Restores the images below IN into OUT, and gathers their reports. Only new and changed images are
# done again. Needs GNU make, which cannot take spaces in file names; `sprestore -d` can.
#
#   make -f scripts/pipeline.mk -j8 IN=scans OUT=restored FLAGS='--model detail'

IN ?= noisy
OUT ?= restored
FLAGS ?=
SPRESTORE ?= sprestore

in := $(IN:/=)
inputs := $(shell mkdir -p $(OUT); find $(in)/ -samefile $(OUT) -prune -o ! -type d ! -name '._*' \
	\( -iname '*.png' -o -iname '*.p[bgpna]m' -o -iname '*.tif' -o -iname '*.tiff' \) -print | sort)
outputs := $(inputs:$(in)/%=$(OUT)/%)
$(if $(inputs),,$(error no PNG, Netpbm or TIFF file below $(IN)))

$(OUT)/report.jsonl: $(outputs)
	find $(OUT) -name '*.report.json' -print0 | sort -z | xargs -0 cat > $@

# make runs the files side by side, so each gets one thread.
$(outputs): $(OUT)/%: $(in)/%
	@mkdir -p $(@D)
	$(SPRESTORE) -j 1 $(FLAGS) $< -o $@ -r $@.report.json

.DELETE_ON_ERROR:
