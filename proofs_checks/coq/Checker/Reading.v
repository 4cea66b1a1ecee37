(** From JSON data to a certificate and its evidence, as docs/certificates.md specifies.
    This settles shapes, names and numbers, and replaces each variable's name by its index. *)
From Coq Require Import String List QArith.
From Refimpl.Checker Require Import Claims Lists Arithmetic Tries Matrix Evidence Ranges Text Numerals Json Shapes.
Import ListNotations.
Local Open Scope string_scope.

Definition when {A} (condition : bool) (l : list A) : list A := if condition then l else [].
Definition or_else {A} (default : A) (o : option A) : A := match o with Some a => a | None => default end.

(** * The instance *)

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
  Ok {| version := version; variables := variables; variable := resolve known; rows := rows; bidders := bidders |}.

(** * The rest, which refers to the instance *)

(** What the key of a dual means: a part and its row, or [None] for a row that this part has dropped. *)
Definition dual_keys := Names.t (option (index * index)).

Definition add_keys (prefix : string) (meaning : index -> option (index * index)) (names : named index) :=
  fold_left (fun keys '(name, i) => Names.add (prefix ++ name) (meaning i) keys) names.

Section Certificate.
  Variables (certificate_version : Z) (i : instance).

  Definition by_variable : reader vector := map_of (variable i) number.

  Definition some_variables : reader (list index) := fun v =>
    let* l := list_of (fun v => let* name := a_name v in variable i name) v in
    let* _ := require (count (elements (with_all Leaf l)) =? count l)%Z Malformed "a name appears twice" in
    Ok l.

  Definition read_outcome : reader (Q * list index) := fun v =>
    let* f := only ["probability"; "chosen"] v in
    let* p := field f "probability" number in
    let* chosen := field f "chosen" some_variables in
    Ok (p, chosen).

  Definition read_duals (keys : dual_keys) : reader (list (index * (index * Q))) := fun v =>
    let* l := map_of (resolve keys) number v in
    let* _ := require (forallb (fun '(key, y) => if key : option _ then true else is_zero y) l)
                Refuted "there is a dual for what is no row of the range" in
    Ok (flat_map' (fun '(key, y) => match key with Some (part, row) => [(part, (row, y))] | None => [] end) l).

  Definition read_pair (keys : dual_keys) (owner : string) (as_changes : bool) (f : fields) : result pair :=
    let* primal := field f "point" by_variable in
    let* duals := field f "duals" (read_duals keys) in
    Ok {| owner := owner; as_changes := as_changes; primal := primal; duals := duals |}.

  Definition read_relaxation (keys : dual_keys) (over_X : bool) : reader (Q * relaxation) := fun v =>
    let* _ := require (forallb (fun '(_, r) => is_zero (minimum r)) (rows i))
                Malformed "it needs a packing problem, but a constraint has a minimum" in
    let* f := only ("value" :: "point" :: "duals" :: when over_X ["bound_duals"]) v in
    let* value := field f "value" number in
    let* optimum := read_pair keys "" false f in
    let* z := if over_X then let* z := field f "bound_duals" by_variable in Ok (Some z) else Ok None in
    Ok (value, {| optimum := optimum; bound_duals := z |}).

  (** ** An inner range: its parts, the keys of their duals, and the optimum over X *)

  Definition read_range (keys_of_X : dual_keys) : reader (list part * dual_keys * (Q * relaxation)) := fun v =>
    let* f := object v in
    let* names := field f "parts" (distinct (fun v => let* name := a_name v in Ok (name, tt))) in
    let* _ := require (negb (is_empty names)) Malformed "a range needs a part" in
    let is_scaled := existsb (fun '(name, _) => name =? "scaled") names in
    let* _ := only ("parts" :: "bound" :: when is_scaled ["alpha"]) v in
    let* alpha := if is_scaled then field f "alpha" number else Ok 1 in
    let* bound := field f "bound" (read_relaxation keys_of_X true) in
    let oversized := too_large (map' snd (rows i)) in
    let fitting := filter' (fun '(_, j) => negb (member oversized j)) (variables i) in
    let normal := normal_rows oversized (rows i) in
    let* parts := traverse (fun '(name, _) =>
      match part_named fitting normal alpha name with
      | Some p => Ok (name, p)
      | None => malformed (quote name ++ " is not a kind of part")
      end) names in
    let* _ := require (at_most 1 alpha) Refuted "its alpha is below 1" in
    let possible := ("all", []) :: rev_append (variables i) (indices_of (rows i)) in
    let keys := fold_left (fun keys '(n, (name, (_, own))) =>
      add_keys (name ++ ":") (fun row => Some (n, row)) own (add_keys (name ++ ":") (fun _ => None) possible keys))
      (numbered parts) (Names.empty _) in
    Ok (map (fun '(_, (p, _)) => p) parts, keys, bound).

  (** ** Payments *)

  Inductive price_proof := Relaxation | Written (p : pair) | SameAs (agent : string).

  Definition read_price_proof (keys : dual_keys) (agent : string) : reader price_proof := fun v =>
    let written as_changes v :=
      let* f := only ["point"; "duals"] v in let* p := read_pair keys agent as_changes f in Ok (Written p) in
    match v with
    | Text s => if s =? "relaxation" then Ok Relaxation else malformed "expected an object or ""relaxation"""
    | _ =>
        let* f := object v in
        if has f "same_as" then let* _ := only ["same_as"] v in let* other := field f "same_as" text in Ok (SameAs other)
        else if has f "changes" && (certificate_version =? 2)%Z
        then let* _ := only ["changes"] v in field f "changes" (written true)
        else written false v
    end.

  Definition read_payment (keys : dual_keys) (agent : string) : reader (payment * price_proof) := fun v =>
    let* f := only ["expected"; "price"; "proof"] v in
    let* expected := field f "expected" number in
    let* price := field f "price" number in
    let* proof := field f "proof" (read_price_proof keys agent) in
    Ok ({| price := price; expected := expected |}, proof).

  (** The agents with what they pay, and the pair that proves each one's price. *)
  Definition read_payments (keys : dual_keys) : reader (list agent * (string -> pair)) := fun v =>
    let* f := object v in
    let* _ := require (count f =? count (bidders i))%Z Malformed "there must be one entry for each agent" in
    let* l := traverse (fun '(agent, v) => let* p := under agent (read_payment keys agent v) in Ok (agent, p)) f in
    let* entries := by_name l in
    let pair_of agent :=
      let* (_, proof) := resolve entries agent in
      match proof with
      | Relaxation => Ok unchanged
      | Written p => Ok p
      | SameAs other =>
          match Names.find other entries with
          | Some (_, Written p) => Ok p
          | _ => malformed (quote other ++ " has no point and duals to share")
          end
      end in
    let* agents := traverse (fun '(agent, values) =>
      let* (paid, _) := resolve entries agent in
      let* _ := pair_of agent in
      Ok {| name := agent; values := values; pays := Some paid |}) (bidders i) in
    Ok (agents, fun agent => match pair_of agent with Ok p => p | Error _ _ => unchanged end).

  (** ** A proof of alpha. Only its shape is looked at. *)

  Definition read_alpha_proof (keys_of_X : dual_keys) : reader unit := fun v =>
    let* f := object v in
    let* kind := field f "kind" text in
    if kind =? "local-ratio" then
      let* _ := only ["kind"; "order"; "covers"] v in
      let* _ := field f "order" some_variables in
      let* _ := field f "covers" (map_of (variable i) (read_duals keys_of_X)) in Ok tt
    else
      let* _ := only ["kind"] v in
      require ((certificate_version =? 2)%Z && among ["laminar"; "small-items"; "fit-together"] kind)
        Malformed "this kind is not known".
End Certificate.

(** * The whole *)

(** Every field at the top level is one of these, or is named as not verified. *)
Definition verified_fields (version : Z) : list string :=
  ["format"; "version"; "instance"; "alpha"; "epsilon"; "relaxation"; "lottery"; "payments"] ++
  when (version =? 2)%Z ["point"; "range"].

Definition read_certificate : reader (certificate * evidence) := fun v =>
  let* top := object v in
  let* n := header "refimpl-certificate" top in
  let unread := filter' (fun key => negb (among (verified_fields n) key)) (map' fst top) in
  let f := filter' (fun '(key, _) => among ("alpha_proof" :: verified_fields n) key) top in
  let excludes key others :=
    require (negb (has f key && existsb (has f) others)) Malformed (quote key ++ " excludes another field here") in
  let* _ := excludes "point" ["relaxation"; "range"; "payments"; "alpha_proof"] in
  let* _ := excludes "range" ["alpha_proof"] in
  let* i := field f "instance" read_instance in
  let* _ := require (version i <=? n)%Z Malformed "the instance has a later version than the certificate" in
  let* alpha := field f "alpha" number in
  let* epsilon := field f "epsilon" number in
  let* lottery := field f "lottery" (list_of (read_outcome i)) in
  let keys_of_X := add_keys "" (fun row => Some ([], row)) (indices_of (rows i)) (Names.empty _) in
  let* _ := optional f "alpha_proof" (read_alpha_proof n i keys_of_X) in
  let* range := optional f "range" (read_range i keys_of_X) in
  let keys := match range with Some (_, keys, _) => keys | None => keys_of_X end in
  let* payments := optional f "payments" (read_payments n i keys) in
  let (agents, for_price) := or_else
    (map' (fun '(agent, values) => {| name := agent; values := values; pays := None |}) (bidders i), fun _ => unchanged)
    payments in
  let whole x about more for_x_star for_bound := Ok (
    {| constraints := map' snd (rows i); agents := agents; alpha := alpha; epsilon := epsilon; x_star := x;
       about := about; lottery := lottery; unverified := (more ++ map' (fun key => ("the field " ++ quote key)%string) unread)%list |},
    {| for_x_star := for_x_star; for_bound := for_bound; for_price := for_price |}) in
  if has f "point" then
    let* x := field f "point" (by_variable i) in
    let none := {| optimum := unchanged; bound_duals := None |} in whole x Given [] none none
  else
    let* (value, r) := field f "relaxation" (read_relaxation i keys (negb (has f "range"))) in
    match range with
    | None => whole (primal (optimum r)) (OverX value) [] r r
    | Some (parts, _, (bound, over_X)) =>
        whole (primal (optimum r)) (Inner parts value bound) ["that the listed parts are those of the rule"] r over_X
    end.

Definition read_file (bytes : string) : result (certificate * evidence) :=
  let* v := parse bytes in read_certificate v.

Definition read (bytes : string) : option certificate :=
  match read_file bytes with Ok (c, _) => Some c | Error _ _ => None end.
