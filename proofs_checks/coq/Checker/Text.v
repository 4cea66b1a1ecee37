(** Bytes, UTF-8, maps from names, and results that may be errors. *)
From Coq Require Import Ascii Bool String List ZArith FMapAVL OrderedTypeEx.
From Refimpl.Checker Require Import Claims.
Import ListNotations.
Local Open Scope Z_scope.

Module Names := FMapAVL.Make String_as_OT.

Inductive result (A : Type) := Ok (a : A) | Error (why : fault) (cause : string).
Arguments Ok {A}.
Arguments Error {A}.

Notation "'let*' x := r 'in' rest" := (match r with Ok x => rest | Error why cause => Error why cause end)
  (at level 200, x pattern, right associativity).

Definition require (holds : bool) (why : fault) (cause : string) : result unit :=
  if holds then Ok tt else Error why cause.

Definition quote (s : string) : string := """" ++ s ++ """".

Fixpoint fold_bytes {S} (step : S -> ascii -> S) (bytes : string) (state : S) : S :=
  match bytes with EmptyString => state | String c rest => fold_bytes step rest (step state c) end.

Definition bytes_of (s : string) : list ascii := rev' (fold_bytes (fun l c => c :: l) s []).
Definition code (c : ascii) : Z := Z.of_N (N_of_ascii c).
Definition byte (n : Z) : ascii := ascii_of_N (Z.to_N n).
Definition within (low high c : ascii) : bool := ((low <=? c) && (c <=? high))%char.

(** * UTF-8, as in table 3-7 of the Unicode standard: the ranges of the bytes that follow a first one *)

Definition followers (c : ascii) : option (list (ascii * ascii)) :=
  (if c <? "128" then Some [] else
   let any := ("128", "191") in
   if within "194" "223" c then Some [any] else
   if c =? "224" then Some [("160", "191"); any] else
   if c =? "237" then Some [("128", "159"); any] else
   if within "225" "239" c then Some [any; any] else
   if c =? "240" then Some [("144", "191"); any; any] else
   if within "241" "243" c then Some [any; any; any] else
   if c =? "244" then Some [("128", "143"); any; any] else None)%char.

Definition is_utf8 (bytes : string) : bool :=
  let step due c :=
    match due with
    | Some [] => followers c
    | Some ((low, high) :: rest) => if within low high c then Some rest else None
    | None => None
    end in
  match fold_bytes step bytes (Some []) with Some [] => true | _ => false end.

(** The bytes of a code point, last first. A lone surrogate is encoded like any other. *)
Definition encode (n : Z) : list ascii :=
  let follower k := byte (128 + n / k mod 64) in
  if n <? 128 then [byte n] else
  if n <? 2048 then [follower 1; byte (192 + n / 64)] else
  if n <? 65536 then [follower 1; follower 64; byte (224 + n / 4096)] else
  [follower 1; follower 64; follower 4096; byte (240 + n / 262144)].

(** Add the escape \uXXXX to [bytes], which are last first. A low surrogate joins a high one just before it.
    That can only have come from an escape, since UTF-8 has no surrogates. *)
Definition push_escaped (n : Z) (bytes : list ascii) : list ascii :=
  match bytes with
  | third :: second :: first :: earlier =>
      if (first =? "237")%char && within "160" "175" second && (0xDC00 <=? n) && (n <=? 0xDFFF) then
        let high := 64 * (code second - 160) + (code third - 128) in
        encode (0x10000 + 1024 * high + (n - 0xDC00)) ++ earlier
      else encode n ++ bytes
  | _ => encode n ++ bytes
  end.

Definition hex_digit (c : ascii) : option Z :=
  if within "0" "9" c then Some (code c - code "0") else
  if within "a" "f" c then Some (code c - code "a" + 10) else
  if within "A" "F" c then Some (code c - code "A" + 10) else None.
