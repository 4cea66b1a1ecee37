(** The checker as OCaml. Beyond the standard library's directives, the three below are trusted. *)
From Coq Require Import Ascii String Extraction ExtrOcamlBasic ExtrOcamlNativeString ExtrOcamlZBigInt.
From Refimpl.Checker Require Text Sound.

Extract Constant Text.fold_bytes =>
  "(fun step bytes state ->
      let rec from i state =
        if i = Stdlib.String.length bytes then state else from (i + 1) (step state bytes.[i]) in
      from 0 state)".
Extract Constant String.compare =>
  "(fun a b -> let c = Stdlib.String.compare a b in if c = 0 then Eq else if c < 0 then Lt else Gt)".
Extract Constant N_of_ascii => "(fun c -> Big_int_Z.big_int_of_int (Char.code c))".

Extraction Blacklist String List.
Extraction "extracted.ml" Sound.check.
