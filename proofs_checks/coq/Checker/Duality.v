(** Weak duality. With multipliers y >= 0 of the rows, and the reduced costs r = c - A^T y, each x in
    the polytope has   c.x = y.(A x) + r.x <= b.y + sum of ceiling_j max(0, r_j).
    That bound is kept up to date as c or y changes, at the cost of the entries of r that change. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries Tables Matrix.
Import ListNotations.

Record bound := { multipliers : table; reduced : table; rent : Q; surplus : Q }.

Definition gain (m : matrix) (j : index) (r : Q) : Q := if is_positive r then mul r (ceiling m j) else 0.

Record is_bound (m : matrix) (f : point -> Q) (b : bound) : Prop := {
  not_negative : forall i, 0 <= get (multipliers b) i;
  splits : forall x,
    f x == dot (elements (multipliers b)) (fun i => dot (row_at m i) x) + dot (elements (reduced b)) x;
  rent_eq : rent b == dot (elements (multipliers b)) (fun i => snd (limits m i));
  surplus_eq : surplus b == sum (elements (reduced b)) (fun '(j, r) => gain m j r) }.

Theorem weak_duality m P f b x : describes m P -> is_bound m f b -> P x -> f x <= rent b + surplus b.
Proof.
  intros D [y_positive -> -> ->] [box rows]%(same_points _ _ D). apply Qplus_le_compat; apply sum_elements_le.
  - intro i. specialize (y_positive i). destruct (rows i). nra.
  - intro j. specialize (box j). unfold gain. pose proof (is_positive_spec (get (reduced b) j)).
    destruct is_positive; rewrite ?mul_eq; nra.
Qed.

Section WithHint.
  Context {hint : Hint}.
  Variable m : matrix.

  Definition no_bound : bound := {| multipliers := Leaf; reduced := Leaf; rent := 0; surplus := 0 |}.

  (** Take [d] from the reduced costs. *)
  Definition lower (b : bound) (d : vector) : bound :=
    fold_left (fun b '(j, d_j) =>
      let old := get (reduced b) j in
      let new := sub old d_j in
      {| multipliers := multipliers b; reduced := update (reduced b) j (fun _ => new); rent := rent b;
         surplus := add (sub (surplus b) (gain m j old)) (gain m j new) |}) d b.

  (** The bound for the objective [c], with no multipliers. *)
  Definition unpriced (c : vector) : bound := lower no_bound (negated c).

  (** Give the multipliers these [entries]. It fails if one is negative. *)
  Definition reprice (b : bound) (entries : vector) : option bound :=
    let dy := difference entries (multipliers b) in
    let y := add_scaled (multipliers b) 1 dy in
    if forallb (fun '(i, _) => at_most 0 (get y i)) dy then
      Some (lower {| multipliers := y; reduced := reduced b; surplus := surplus b;
                     rent := add (rent b) (dot' dy (fun i => snd (limits m i))) |}
                  (elements (mixed (row_at m) dy)))
    else None.

  Lemma is_bound_ext f g b : (forall x, f x == g x) -> is_bound m f b -> is_bound m g b.
  Proof. intros same [? old ? ?]. split; auto. intro x. now rewrite <- same. Qed.

  Lemma lower_sound d : forall f b, is_bound m f b -> is_bound m (fun x => f x - dot d x) (lower b d).
  Proof.
    unfold lower. induction d as [|[j d_j] d IH]; intros f b valid; cbn [fold_left].
    - revert valid. apply is_bound_ext. intro x. rewrite dot_nil. ring.
    - apply (is_bound_ext (fun x => f x - d_j * x j - dot d x)); [intro; rewrite dot_cons; ring|].
      apply (IH (fun x => f x - d_j * x j)). destruct valid as [? old_split ? old_surplus].
      split; cbn [multipliers reduced rent surplus]; auto.
      + intro x. rewrite old_split. unfold dot. rewrite sum_update, sub_eq.
        unfold get, lookup_or. destruct lookup; ring.
      + rewrite sum_update, add_eq, sub_eq, old_surplus. unfold get, lookup_or. now destruct lookup.
  Qed.

  Lemma unpriced_sound c : is_bound m (dot c) (unpriced c).
  Proof.
    apply (is_bound_ext (fun x => 0 - dot (negated c) x)); [intro; rewrite dot_negated; ring|].
    now apply (lower_sound _ (fun _ => 0)).
  Qed.

  Lemma reprice_sound f b entries b' : is_bound m f b -> reprice b entries = Some b' -> is_bound m f b'.
  Proof.
    intros [old_positive old_split old_rent old_surplus]. unfold reprice.
    generalize (difference entries (multipliers b)). intro dy.
    destruct forallb eqn:tested; [intros [= <-] | discriminate].
    set (added := elements (mixed (row_at m) dy)).
    apply (is_bound_ext (fun x => f x + dot added x - dot added x)); [intro; ring|].
    apply (lower_sound _ (fun x => f x + dot added x)). split; cbn [multipliers reduced rent surplus].
    - intro i.
      destruct (in_dec index_eq_dec i (map fst dy)) as [([i' d] & <- & changed)%in_map_iff|unchanged].
      + rewrite forallb_forall in tested. apply Qle_bool_iff, (tested _ changed).
      + rewrite get_add_scaled, entry_absent by assumption. specialize (old_positive i). lra.
    - intro x. unfold added. rewrite old_split, dot_add_scaled, dot_mixed. ring.
    - rewrite add_eq, dot'_eq, dot_add_scaled, old_rent. ring.
    - exact old_surplus.
  Qed.

  (** Whether [z] holds the least duals of the ceilings. The bound does not need them, but a file
      that states others is wrong. *)
  Definition are_bound_duals (b : bound) (z : vector) : bool :=
    all_zero (add_scaled (table_of z) (-1) (transformed (gain m) (reduced b))).
End WithHint.
