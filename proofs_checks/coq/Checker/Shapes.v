(** The shapes of JSON data. An error gathers the keys that lead to it on its way out. *)
From Coq Require Import String List QArith.
From Refimpl.Checker Require Import Claims Lists Text Numerals Json.
Import ListNotations.
Local Open Scope string_scope.

Definition reader (A : Type) := json -> result A.
Definition fields := list (string * json).

Definition when {A} (condition : bool) (l : list A) : list A := if condition then l else [].
Definition or_else {A} (default : A) (o : option A) : A := match o with Some a => a | None => default end.

Definition malformed {A} (cause : string) : result A := Error Malformed cause.

Definition under {A} (key : string) (r : result A) : result A :=
  match r with Error why cause => Error why (quote key ++ ": " ++ cause) | ok => ok end.

Definition traverse {A B} (f : A -> result B) (l : list A) : result (list B) :=
  let* done := fold_left (fun done a => let* bs := done in let* b := f a in Ok (b :: bs)) l (Ok []) in
  Ok (rev' done).

(** * Scalars *)

Definition text : reader string := fun v => match v with Text s => Ok s | _ => malformed "expected text" end.

Definition a_name : reader string :=
  fun v => let* s := text v in if s =? "" then malformed "a name must not be empty" else Ok s.

(** Outside the instance, a number is the text "p" or "p/q". *)
Definition number : reader Q := fun v => let* s := text v in fraction (bytes_of s).

(** Inside it, a number may also be a decimal or a JSON number, and is not negative. *)
Definition amount : reader Q := fun v =>
  let* q :=
    match v with
    | Integer n => Ok (inject_Z n)
    | Decimal q => Ok q
    | Text s => match fraction (bytes_of s) with Error Malformed _ => decimal (bytes_of s) | read => read end
    | _ => not_a_number
    end in
  if (Qnum q <? 0)%Z then malformed "the number is negative" else Ok q.

(** * Names *)

Definition among (names : list string) (name : string) : bool := existsb (String.eqb name) names.

Definition by_name {A} (l : list (string * A)) : result (Names.t A) :=
  fold_left (fun known '(name, a) =>
    let* known := known in
    if Names.mem name known then malformed ("the name " ++ quote name ++ " appears twice")
    else Ok (Names.add name a known)) l (Ok (Names.empty A)).

Definition resolve {A} (known : Names.t A) (name : string) : result A :=
  match Names.find name known with
  | Some a => Ok a
  | None => malformed ("the name " ++ quote name ++ " is unknown")
  end.

(** * Lists and objects *)

Definition list_of {A} (item : reader A) : reader (list A) :=
  fun v => match v with Array items => traverse item items | _ => malformed "expected a list" end.

Definition object : reader fields :=
  fun v => match v with Object f => Ok f | _ => malformed "expected an object" end.

(** An object with no field but those [allowed]. *)
Definition only (allowed : list string) : reader fields := fun v =>
  let* f := object v in
  match find (fun '(key, _) => negb (among allowed key)) f with
  | Some (key, _) => malformed (quote key ++ " is not a field of this format")
  | None => Ok f
  end.

Definition has (f : fields) (key : string) : bool := existsb (fun '(k, _) => k =? key) f.

Definition optional {A} (f : fields) (key : string) (read : reader A) : result (option A) :=
  match find (fun '(k, _) => k =? key) f with
  | Some (_, v) => let* a := under key (read v) in Ok (Some a)
  | None => Ok None
  end.

Definition field {A} (f : fields) (key : string) (read : reader A) : result A :=
  let* found := optional f key read in
  match found with Some a => Ok a | None => malformed ("the field " ++ quote key ++ " is missing") end.

Definition map_of {K A} (key : string -> result K) (value : reader A) : reader (list (K * A)) := fun v =>
  let* f := object v in
  traverse (fun '(name, v) => let* k := key name in let* a := under name (value v) in Ok (k, a)) f.

(** The version of a document in this [format]. *)
Definition header (format : string) (f : fields) : result Z :=
  let* found := field f "format" text in
  let* _ := require (found =? format) Malformed ("the format must be " ++ quote format) in
  field f "version"
    (fun v => match v with Integer ((1 | 2)%Z as n) => Ok n | _ => malformed "expected 1 or 2" end).
