(** From JSON data to an instance. Each variable's name is replaced by its index. *)
From Coq Require Import String List QArith.
From Refimpl.Checker Require Import Claims Lists Ranges Text Json Shapes.
Import ListNotations.
Local Open Scope string_scope.

Record instance := {
  version : Z; variables : named index; variable : string -> result index;
  rows : named row; bidders : named vector }.

Definition read_row (version : Z) (variable : string -> result index) : reader (string * row) := fun v =>
  let* f := only ("name" :: "weights" :: "capacity" :: when (version =? 2)%Z ["minimum"]) v in
  let* name := field f "name" a_name in
  under name (
    let* weights := field f "weights" (map_of variable amount) in
    let* capacity := field f "capacity" amount in
    let* minimum := optional f "minimum" amount in
    Ok (name, {| weights := weights; minimum := or_else 0 minimum; capacity := capacity |})).

Definition read_agent (variable : string -> result index) : reader (string * vector) := fun v =>
  let* f := only ["name"; "values"; "attributes"] v in
  let* name := field f "name" a_name in
  under name (
    let* values := field f "values" (map_of variable amount) in
    let* _ := optional f "attributes" (map_of Ok text) in
    Ok (name, values)).

Definition distinct {A} (item : reader (string * A)) : reader (named A) :=
  fun v => let* l := list_of item v in let* _ := by_name l in Ok l.

Definition read_instance : reader instance := fun v =>
  let* f := only ["format"; "version"; "variables"; "constraints"; "agents"; "titles"; "description"] v in
  let* version := header "refimpl-instance" f in
  let* names := field f "variables" (list_of a_name) in
  let variables := map' (fun '(j, name) => (name, j)) (numbered names) in
  let* known := under "variables" (by_name variables) in
  let* rows := field f "constraints" (distinct (read_row version (resolve known))) in
  let* bidders := field f "agents" (distinct (read_agent (resolve known))) in
  let* _ := optional f "titles" (map_of (resolve known) text) in
  let* _ := optional f "description" text in
  Ok {| version := version; variables := variables; variable := resolve known;
        rows := rows; bidders := bidders |}.
