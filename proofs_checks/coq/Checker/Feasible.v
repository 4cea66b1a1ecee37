(** The claim that a point lies in a polytope. A base point is surveyed once. Any other point then costs
    only the columns of the variables in which it differs. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries Tables Matrix.
Import ListNotations.

(** Amounts, and the indices at which they are outside their limits. *)
Record levels := { amounts : table; strays : list index }.

Definition levels_of (limits : index -> Q * Q) (demanding : list index) (t : table) : levels :=
  {| amounts := t;
     strays := filter' (fun i => negb (is_between (limits i) (get t i)))
                 (rev_append demanding (map' fst (elements t))) |}.

Section WithHint.
  Context {hint : Hint}.

  Definition stay_within (limits : index -> Q * Q) (l : levels) (change : table) : bool :=
    let fine i d := is_between (limits i) (add (get (amounts l) i) d) in
    forallb (fun i => fine i (get change i)) (strays l) &&
    forallb (fun '(i, d) => fine i d) (elements change).

  Lemma stay_within_sound limits demanding t change :
    (forall i, ~ In i demanding -> between (limits i) 0) ->
    stay_within limits (levels_of limits demanding t) change = true ->
    forall i, between (limits i) (get t i + get change i).
  Proof.
    unfold stay_within. cbn [levels_of amounts strays]. rewrite andb_true_iff, !forallb_forall.
    intros undemanding [mended changed] i.
    enough (between (limits i) (add (get t i) (get change i))) by (unfold between; now rewrite <- add_eq).
    destruct (is_between (limits i) (get t i)) eqn:before.
    - (* It was within its limits. It has been tested again, or it has not changed. *)
      unfold get at 2, lookup_or.
      destruct (lookup change i) as [d|] eqn:stored; apply is_between_spec; [|easy].
      now apply (changed (i, d)), in_elements.
    - (* It was outside them, so it is a stray. *)
      apply is_between_spec, mended.
      rewrite filter'_eq, filter_In, before, map'_eq, rev_append_rev, in_app_iff.
      rewrite <- in_rev. split; [|reflexivity].
      destruct (in_dec index_eq_dec i demanding) as [|calm%undemanding%is_between_spec]; [now left | right].
      unfold get, lookup_or in before. destruct (lookup t i) as [q|] eqn:stored; [|congruence].
      now apply (in_map fst _ (i, q)), in_elements.
  Qed.

  (** The loads are put off, since a point often fails at a ceiling. *)
  Record survey := { region : matrix; shares : levels; loads : delayed levels }.

  Definition survey_of (base : vector) (m : matrix) : survey :=
    {| region := m;
       shares := levels_of (fun j => (0, ceiling m j)) [] (table_of base);
       loads := Delay (levels_of (limits m) (demanding m) (mixed (column_at m) base)) |}.

  (** Whether the base point, plus [shift], lies in the polytope. *)
  Definition contains (shift : vector) (s : survey) : bool :=
    let m := region s in
    stay_within (fun j => (0, ceiling m j)) (shares s) (table_of shift) &&
    stay_within (limits m) (force (loads s)) (mixed (column_at m) shift).

  Lemma get_loads m P x i : describes m P -> get (mixed (column_at m) x) i == dot (row_at m i) (entry x).
  Proof. intro D. rewrite get_mixed, dot_entry. apply dot_ext. intro j. apply (transposed _ _ D). Qed.

  Theorem contains_sound m P base shift x :
    describes m P -> contains shift (survey_of base m) = true ->
    (forall j, x j == entry base j + entry shift j) -> P x.
  Proof.
    intros D [box rows]%andb_prop is_sum. apply (same_points _ _ D). split.
    - intro j. rewrite is_sum, <- !get_table_of.
      refine (stay_within_sound _ _ _ _ _ box j).
      split; [apply Qle_refl | apply (ceiling_not_negative _ _ D)].
    - intro i. unfold between. rewrite (dot_ext _ _ _ is_sum), dot_plus, <- !(get_loads _ _ _ _ D).
      exact (stay_within_sound _ _ _ _ (only_demanding _ _ D) rows i).
  Qed.

  Corollary contains_point m P x : describes m P -> contains x (survey_of [] m) = true -> P (entry x).
  Proof. intros D test. apply (contains_sound _ _ _ _ _ D test). intro j. rewrite entry_nil. ring. Qed.
End WithHint.
