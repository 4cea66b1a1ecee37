(** From JSON data to a certificate and its evidence, as docs/certificates.md specifies.
    This settles shapes, names and numbers. *)
From Coq Require Import String List QArith.
From Refimpl.Checker Require Import
  Claims Lists Arithmetic Tries Matrix Evidence Ranges Text Numerals Json Shapes Instances.
Import ListNotations.
Local Open Scope string_scope.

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
    Ok (flat_map' (fun '(key, y) =>
      match key with Some (part, row) => [(part, (row, y))] | None => [] end) l).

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

  Definition read_range (keys_of_X : dual_keys) : reader (list part * dual_keys * (Q * relaxation)) :=
    fun v =>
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
      add_keys (name ++ ":") (fun row => Some (n, row)) own
        (add_keys (name ++ ":") (fun _ => None) possible keys))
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
        if has f "same_as"
        then let* _ := only ["same_as"] v in let* other := field f "same_as" text in Ok (SameAs other)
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
    let* l := traverse (fun '(agent, v) =>
      let* p := under agent (read_payment keys agent v) in Ok (agent, p)) f in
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

  (** ** The point, and what is claimed of it *)

  Definition read_point (f : fields) (keys_of_X : dual_keys) :
      result (vector * kind * dual_keys * (relaxation * relaxation)) :=
    if has f "point" then
      let* x := field f "point" by_variable in
      let none := {| optimum := unchanged; bound_duals := None |} in
      Ok (x, Given, keys_of_X, (none, none))
    else if has f "range" then
      let* (parts, keys, (bound, over_X)) := field f "range" (read_range keys_of_X) in
      let* (value, r) := field f "relaxation" (read_relaxation keys false) in
      Ok (primal (optimum r), Inner parts value bound, keys, (r, over_X))
    else
      let* (value, r) := field f "relaxation" (read_relaxation keys_of_X true) in
      Ok (primal (optimum r), OverX value, keys_of_X, (r, r)).
End Certificate.

(** * The whole *)

(** Every field at the top level is one of these, or is named as not verified. *)
Definition verified_fields (version : Z) : list string :=
  ["format"; "version"; "instance"; "alpha"; "epsilon"; "relaxation"; "lottery"; "payments"] ++
  when (version =? 2)%Z ["point"; "range"].

Definition left_out (version : Z) (top : fields) (about : kind) : list string :=
  match about with Inner _ _ _ => ["that the rule gives these parts and their alpha"] | _ => [] end ++
  flat_map' (fun '(key, _) =>
    if among (verified_fields version) key then [] else [("the field " ++ quote key)%string]) top.

Definition excludes (f : fields) (key : string) (others : list string) : result unit :=
  match find (has f) (when (has f key) others) with
  | Some other => malformed ("a certificate with " ++ quote key ++ " has no " ++ quote other)
  | None => Ok tt
  end.

Definition read_certificate : reader (certificate * evidence) := fun v =>
  let* top := object v in
  let* n := header "refimpl-certificate" top in
  let f := filter' (fun '(key, _) => among ("alpha_proof" :: verified_fields n) key) top in
  let* _ := excludes f "point" ["relaxation"; "range"; "payments"; "alpha_proof"] in
  let* _ := excludes f "range" ["alpha_proof"] in
  let* i := field f "instance" read_instance in
  let* _ := require (version i <=? n)%Z Malformed "the instance has a later version than the certificate" in
  let* alpha := field f "alpha" number in
  let* epsilon := field f "epsilon" number in
  let* lottery := field f "lottery" (list_of (read_outcome i)) in
  let keys_of_X := add_keys "" (fun row => Some ([], row)) (indices_of (rows i)) (Names.empty _) in
  let* _ := optional f "alpha_proof" (read_alpha_proof n i keys_of_X) in
  let* (x, about, keys, (for_x_star, for_bound)) := read_point i f keys_of_X in
  let* (agents, for_price) :=
    if has f "payments" then field f "payments" (read_payments n i keys)
    else Ok (map' (fun '(a, v) => {| name := a; values := v; pays := None |}) (bidders i),
             fun _ => unchanged) in
  Ok ({| constraints := map' snd (rows i); agents := agents; alpha := alpha; epsilon := epsilon;
         x_star := x; about := about; lottery := lottery; unverified := left_out n top about |},
      {| for_x_star := for_x_star; for_bound := for_bound; for_price := for_price |}).

Definition read_file (bytes : string) : result (certificate * evidence) :=
  let* v := parse bytes in read_certificate v.

Definition read (bytes : string) : option certificate :=
  match read_file bytes with Ok (c, _) => Some c | Error _ _ => None end.
