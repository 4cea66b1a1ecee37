(** The three grammars of numbers: fractions, decimals and JSON's own. All are read exactly. *)
From Coq Require Import Ascii String List ZArith QArith.
From Refimpl.Checker Require Import Claims Text.
Import ListNotations.
Local Open Scope Z_scope.

Definition ten : Z := 10.
Definition block_size : Z := 10 ^ 17.
Definition max_digits : Z := 100000.
Definition max_exponent : Z := 10000.

Definition not_a_number {A} : result A := Error Malformed "expected a number".
Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.
Definition count {A} (l : list A) : Z := fold_left (fun n _ => Z.succ n) l 0.

(** The digits at the front, and the rest. *)
Fixpoint digits_after (found text : list ascii) : list ascii * list ascii :=
  match text with
  | c :: rest => if within "0" "9" c then digits_after (c :: found) rest else (rev' found, text)
  | [] => (rev' found, [])
  end.
Definition digits : list ascii -> list ascii * list ascii := digits_after [].

(** Whether [mark] is at the front, and the rest. *)
Definition skip (mark : ascii) (text : list ascii) : bool * list ascii :=
  match text with
  | c :: rest => if (c =? mark)%char then (true, rest) else (false, text)
  | [] => (false, [])
  end.

Definition sign (text : list ascii) : Z * list ascii :=
  let (minus, rest) := skip "-" text in if minus then (-1, rest) else (1, snd (skip "+" text)).

(** Horner's rule, on a number [high * scale + low] whose long part is touched once in 17 digits. *)
Fixpoint horner (high scale low : Z) (ds : list ascii) : Z :=
  match ds with
  | [] => high * scale + low
  | c :: ds =>
      let d := code c - code "0" in
      if scale <? block_size then horner high (ten * scale) (ten * low + d) ds
      else horner (high * scale + low) ten d ds
  end.

Definition natural (ds : list ascii) : result Z :=
  if is_empty ds then not_a_number else
  if count ds <=? max_digits then Ok (horner 0 1 0 ds) else Error TooLarge "a number has too many digits".

(** "p" or "p/q" *)
Definition fraction (text : list ascii) : result Q :=
  let (s, text) := sign text in
  let (above, text) := digits text in
  let (slash, text) := skip "/" text in
  let (below, text) := digits text in
  if negb (is_empty text) then not_a_number else
  let* p := natural above in
  let* q := if slash then natural below else Ok 1 in
  if q =? 0 then not_a_number else Ok (s * p # Z.to_pos q).

(** Nothing, or "e" or "E" and a whole number. *)
Definition exponent (text : list ascii) : result Z :=
  match text with
  | [] => Ok 0
  | e :: text =>
      let (s, text) := sign text in
      let (ds, text) := digits text in
      if negb (((e =? "e") || (e =? "E"))%char && is_empty text) then not_a_number else
      let* n := natural ds in
      if n <=? max_exponent then Ok (s * n) else Error TooLarge "a number has too large an exponent"
  end.

Definition power_of_ten (n : Z) : Z := Qnum (inject_Z ten ^ Z.max 0 n)%Q.

(** Such as "0.25", "7.", ".5" and "1e-9" *)
Definition decimal (text : list ascii) : result Q :=
  let (s, text) := sign text in
  let (whole, text) := digits text in
  let (decimals, text) := digits (snd (skip "." text)) in
  let* e := exponent text in
  let* p := natural (rev_append (rev' whole) decimals) in
  let power := e - count decimals in
  Ok (s * p * power_of_ten power # Z.to_pos (power_of_ten (- power))).

(** A decimal with no plus sign, no needless 0 in front, and digits on both sides of its point. *)
Definition json_number (text : list ascii) : result (Z + Q) :=
  let (whole, rest) := digits (snd (skip "-" text)) in
  let (dotted, decimals) := skip "." rest in
  let (zero_first, others) := skip "0" whole in
  if is_empty whole || zero_first && negb (is_empty others) || dotted && is_empty (fst (digits decimals))
  then not_a_number
  else let* q := decimal text in Ok (if is_empty rest then inl (Qnum q) else inr q).
