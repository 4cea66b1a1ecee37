# `make formal`: compile the proofs, refuse any axiom, and build the extracted programs.
#
# Every .v file below this folder is compiled, as Refimpl.<Folder>.<File>, from a copy in build/coq.
# Formulas.v is generated there from the Python.
# A folder programs/NAME holds Extract.v, which writes extracted.ml, and driver.ml. It becomes build/NAME.
PYTHON ?= python3
HERE := proofs_checks/coq
BUILD ?= build
OUT := $(BUILD)/coq

SOURCES := Formulas.v $(patsubst $(HERE)/%,%,$(shell find $(HERE) -name '*.v' -not -path '*/programs/*'))
FORMULAS := $(sort $(wildcard refimpl/paper/*.py)) refimpl/model/vcg.py
COPIES := $(SOURCES:%=$(OUT)/%)
OBJECTS := $(COPIES:.v=.vo)
MODULES := $(subst /,.,$(SOURCES:%.v=Refimpl/%))
PROGRAMS := $(patsubst $(HERE)/programs/%/driver.ml,$(BUILD)/%,$(wildcard $(HERE)/programs/*/driver.ml))
LIBRARY := -Q $(abspath $(OUT)) Refimpl

.PHONY: all proofs formulas
.DELETE_ON_ERROR:
.SECONDARY:

all: $(OUT)/assumptions.txt $(OUT)/coqchk.txt $(PROGRAMS)
	@echo "Proved with no axiom: $(HERE)/Statements.v. Built: $(PROGRAMS)"

proofs: $(OBJECTS)

formulas:
	@echo $(FORMULAS)

$(OUT)/%.v: $(HERE)/%.v
	@mkdir -p $(@D)
	@cp $< $@

$(OUT)/Formulas.v: $(HERE)/translate.py $(FORMULAS)
	@mkdir -p $(@D)
	@$(PYTHON) $^ > $@

$(OUT)/depends.mk: $(COPIES)
	@coqdep -Q $(OUT) Refimpl $^ > $@

include $(OUT)/depends.mk

$(OUT)/%.vo: $(OUT)/%.v
	@echo "coqc $*.v"
	@cd $(OUT) && coqc -q -noglob $(LIBRARY) $*.v

$(OUT)/assumptions.txt: $(OUT)/Proved.vo
	@echo "Print Assumptions"
	@echo 'Require Refimpl.Proved. Print Assumptions Proved.everything.' | coqtop -q $(LIBRARY) > $@ 2>&1
	@grep -q 'Closed under the global context' $@ || { cat $@; exit 1; }

# coqchk rechecks every file here, and lists the axioms and unchecked definitions in all that they load.
# It does not open the standard library, so it takes the fields of one sealed module there for axioms.
$(OUT)/coqchk.txt: $(OBJECTS)
	@echo "coqchk"
	@coqchk -silent -o $(LIBRARY) $(MODULES:%=-norec %) > $@ 2>&1 || { cat $@; exit 1; }
	@! grep '^    ' $@ | grep -v '^    Coq\.ssr\.ssrunder\.Under_rel\.' || \
	  { echo "These are assumed, not proved."; exit 1; }

$(BUILD)/%: $(HERE)/programs/%/Extract.v $(HERE)/programs/%/driver.ml $(OBJECTS)
	@echo "extract $@"
	@mkdir -p $(BUILD)/ocaml/$*
	@cp $(HERE)/programs/$*/* $(BUILD)/ocaml/$*
	@cd $(BUILD)/ocaml/$* && coqc -q -noglob $(LIBRARY) Extract.v && \
	  ocamlfind ocamlopt -O3 -w -a -package zarith -linkpkg extracted.mli extracted.ml driver.ml -o $(abspath $@)
