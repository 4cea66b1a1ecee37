(** From bytes to JSON data, strictly: what two readers could read differently is refused.
    The file is UTF-8. Text is kept in UTF-8 with its escapes undone, so a name has one spelling.
    Each stage is a machine that takes one step for each byte or token, so it ends and needs no stack. *)
From Coq Require Import Ascii String List ZArith QArith.
From Refimpl.Checker Require Import Claims Text Numerals.
Import ListNotations.
Local Open Scope string_scope.
Local Open Scope list_scope.

Inductive json :=
  | Null | Truth (b : bool) | Integer (n : Z) | Decimal (q : Q) | Text (s : string)
  | Array (items : list json) | Object (fields : list (string * json)).

(** * From tokens to data *)

Inductive token := Mark (c : ascii) | Scalar (v : json).

(** The items or fields so far, last first. *)
Inductive frame :=
  | InArray (items : list json)
  | InObject (fields : list (string * json)) (keys : Names.t unit) (key : string).

Inductive due := AValue | AnItemOrEnd | AKey | AKeyOrEnd | AColon | ACommaOrEnd.
Inductive parser :=
  | Awaits (what : due) (open : list frame) | Finished (v : json) | Failed (why : fault) (cause : string).

Definition max_nesting : nat := 32.

Definition deliver (v : json) (open : list frame) : parser :=
  match open with
  | [] => Finished v
  | InArray items :: outer => Awaits ACommaOrEnd (InArray (v :: items) :: outer)
  | InObject fields keys key :: outer => Awaits ACommaOrEnd (InObject ((key, v) :: fields) keys key :: outer)
  end.

Definition enter (what : due) (f : frame) (open : list frame) : parser :=
  if (length open <? max_nesting)%nat then Awaits what (f :: open)
  else Failed TooLarge "lists and objects are nested too deep".

Definition invalid : parser := Failed Malformed "not valid JSON".

Definition take_mark (c : ascii) (what : due) (open : list frame) : parser :=
  match what, open with
  | (AValue | AnItemOrEnd), _ =>
      if (c =? "[")%char then enter AnItemOrEnd (InArray []) open else
      if (c =? "{")%char then enter AKeyOrEnd (InObject [] (Names.empty _) "") open else
      match what, open with
      | AnItemOrEnd, _ :: outer => if (c =? "]")%char then deliver (Array []) outer else invalid
      | _, _ => invalid
      end
  | AKeyOrEnd, _ :: outer => if (c =? "}")%char then deliver (Object []) outer else invalid
  | AColon, _ => if (c =? ":")%char then Awaits AValue open else invalid
  | ACommaOrEnd, InArray items :: outer =>
      if (c =? ",")%char then Awaits AValue open else
      if (c =? "]")%char then deliver (Array (rev' items)) outer else invalid
  | ACommaOrEnd, InObject fields _ _ :: outer =>
      if (c =? ",")%char then Awaits AKey open else
      if (c =? "}")%char then deliver (Object (rev' fields)) outer else invalid
  | _, _ => invalid
  end.

Definition take (t : token) (p : parser) : parser :=
  match p, t with
  | Failed _ _, _ => p
  | Awaits what open, Mark c => take_mark c what open
  | Awaits (AValue | AnItemOrEnd) open, Scalar v => deliver v open
  | Awaits (AKey | AKeyOrEnd) (InObject fields keys _ :: outer), Scalar (Text key) =>
      if Names.mem key keys then Failed Malformed ("the key " ++ quote key ++ " appears twice in one object")
      else Awaits AColon (InObject fields (Names.add key tt keys) key :: outer)
  | _, _ => invalid
  end.

(** * From bytes to tokens *)

(** The bytes so far, last first. *)
Inductive lexer :=
  | Skipping (more : nat) | Between | InWord (bytes : list ascii) | InText (bytes : list ascii)
  | InEscape (bytes : list ascii) | InHex (bytes : list ascii) (code : Z) (more : nat).

Definition is_space (c : ascii) : bool := ((c =? " ") || (c =? "010") || (c =? "013") || (c =? "009"))%char.
Definition is_mark (c : ascii) : bool :=
  ((c =? ",") || (c =? ":") || (c =? "{") || (c =? "}") || (c =? "[") || (c =? "]"))%char.

Definition take_word (bytes : list ascii) (p : parser) : parser :=
  let word := string_of_list_ascii (rev' bytes) in
  if word =? "null" then take (Scalar Null) p else
  if word =? "true" then take (Scalar (Truth true)) p else
  if word =? "false" then take (Scalar (Truth false)) p else
  match json_number (rev' bytes) with
  | Ok (inl n) => take (Scalar (Integer n)) p
  | Ok (inr q) => take (Scalar (Decimal q)) p
  | Error why cause => Failed why cause
  end.

Definition escapes : list (ascii * ascii) :=
  [("""", """"); ("\", "\"); ("/", "/");
   ("b", "008"); ("f", "012"); ("n", "010"); ("r", "013"); ("t", "009")]%char.

Definition start_token (c : ascii) (p : parser) : lexer * parser :=
  if is_space c then (Between, p) else
  if (c =? """")%char then (InText [], p) else
  if is_mark c then (Between, take (Mark c) p) else (InWord [c], p).

Definition step (state : lexer * parser) (c : ascii) : lexer * parser :=
  match state with
  | (_, Failed _ _) => state
  | (Skipping more, p) => (match more with O => Between | S more => Skipping more end, p)
  | (Between, p) => start_token c p
  | (InWord bytes, p) =>
      if is_space c || is_mark c then start_token c (take_word bytes p) else (InWord (c :: bytes), p)
  | (InText bytes, p) =>
      if (c =? """")%char then (Between, take (Scalar (Text (string_of_list_ascii (rev' bytes)))) p) else
      if (c =? "\")%char then (InEscape bytes, p) else
      if (c <? " ")%char then (Between, invalid) else (InText (c :: bytes), p)
  | (InEscape bytes, p) =>
      if (c =? "u")%char then (InHex bytes 0 3, p) else
      match find (fun e => (fst e =? c)%char) escapes with
      | Some (_, meant) => (InText (meant :: bytes), p)
      | None => (Between, invalid)
      end
  | (InHex bytes code more, p) =>
      match hex_digit c, more with
      | Some d, S more => (InHex bytes (16 * code + d) more, p)
      | Some d, O => (InText (push_escaped (16 * code + d) bytes), p)
      | None, _ => (Between, invalid)
      end
  end.

Definition byte_order_mark : string := String "239" (String "187" (String "191" "")).

Definition parse (bytes : string) : result json :=
  if negb (is_utf8 bytes)
  then Error Malformed "the file is not UTF-8 text: it may be compressed or cut short" else
  let first := (if prefix byte_order_mark bytes then Skipping 2 else Between, Awaits AValue []) in
  match step (fold_bytes step bytes first) " " with
  | (_, Failed why cause) => Error why cause
  | (Between, Finished v) => Ok v
  | _ => Error Malformed "not valid JSON: the file ends too soon"
  end.
