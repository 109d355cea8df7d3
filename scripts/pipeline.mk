# Restores the images below IN into OUT, and gathers their reports. Only new and changed images are
# done again. Needs GNU make, which cannot take a space or any of : ; % = | \ * ? [ in a file's name,
# and stops at one; `sprestore -d` takes any name.
#
#   make -f scripts/pipeline.mk -j8 IN=scans OUT=restored FLAGS='--model detail'

IN ?= noisy
OUT ?= restored
FLAGS ?=
SPRESTORE ?= sprestore

# The extensions that an output keeps, and those that become .png.
fits_kinds := fits fit fts fits.gz fit.gz fts.gz
kept_kinds := png pnm pgm ppm pbm pam tif tiff btf tf8 $(fits_kinds)
converted_kinds := jpg jpeg jpe jfif bmp webp

quote = '$(subst ','\'',$1)'
in := $(IN:/=)
out := $(OUT:/=)

# $(call find,EXTENSIONS,ACTION) names images by their paths below IN.
find = cd $(call quote,$(abspath $(in))) && find -L . -samefile $(call quote,$(abspath $(out))) -prune -o \
	! -type d ! -name '._*' \( -false $(foreach kind,$1,-o -iname '*.$(kind)') \) $2
list = $(patsubst ./%,%,$(sort $(shell $(call find,$1,-print))))
unfit := [[:space:]:;%=|\\*?[]

$(if $(shell printf %s $(call quote,$(IN)$(OUT)) | grep '$(unfit)'),$(error make cannot take the name of IN or OUT; use sprestore -d))
$(shell mkdir -p -- $(call quote,$(out)))
awkward := $(shell $(call find,$(kept_kinds) $(converted_kinds),-path '*$(unfit)*' -print -quit))
$(if $(awkward),$(error make cannot take the name "$(in)/$(awkward:./%=%)"; rename it, or use sprestore -d))

kept := $(call list,$(kept_kinds))
converted := $(call list,$(converted_kinds))
mirror = $(addprefix $(out)/,$1)
as_png = $(addsuffix .png,$(basename $(call mirror,$1)))
outputs := $(call mirror,$(kept)) $(call as_png,$(converted))
$(if $(strip $(outputs)),,$(error no image below $(IN)))
$(if $(filter $(words $(outputs)),$(words $(sort $(outputs)))),,$(error two images below $(IN) have one output, as a.jpg and a.png do; rename one))

$(out)/report.jsonl: $(outputs)
	find $(call quote,$(abspath $(out))/) -name '*.report.json' -print0 | sort -z | xargs -0 cat > $(call quote,$@)

# make runs the files side by side, so each gets one thread.
run = $(SPRESTORE) -j 1 $(FLAGS) -o $(call quote,$@) -r $(call quote,$@.report.json) -- $(call quote,$<)
define restore
@mkdir -p -- $(call quote,$(@D))
$(run)
endef

fits := $(call list,$(fits_kinds))
$(call mirror,$(filter-out $(fits),$(kept))): $(out)/%: $(in)/%
	$(restore)

# As in a folder given to -d, a FITS file that cannot be restored, such as a table, is skipped.
$(call mirror,$(fits)): $(out)/%: $(in)/%
	@mkdir -p -- $(call quote,$(@D))
	said=$$($(run) 2>&1); status=$$?; [ -z "$$said" ] || printf '%s\n' "$$said" >&2; \
	case $$said in *' FITS: '* | *': unknown format: '*) ;; *) exit $$status ;; esac

# eval is given only the extensions, since it would read a name as make's own text.
define convert
$$(call as_png,$$(filter %$1,$$(converted))): $$(out)/%.png: $$(in)/%$1
	$$(restore)
endef
$(foreach extension,$(sort $(suffix $(converted))),$(eval $(call convert,$(extension))))

.DELETE_ON_ERROR:
