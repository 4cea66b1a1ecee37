(** The claim that a number is the maximum of an objective over a union of polytopes:
    some point of some part reaches it, and in every part the bound of weak duality is no more. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import
  Claims Lists Sums Arithmetic Tries Tables Matrix Feasible Duality Evidence.
Import ListNotations.

(** The maximum of the welfare, [without] some values, is [maximum]. *)
Record goal := { without : vector; maximum : Q; proof : pair }.

Definition describe (ms : list matrix) (range : point -> Prop) : Prop :=
  (forall m, In m ms -> exists P, describes m P /\ forall x, P x -> range x) /\
  (forall x, range x -> exists m P, In m ms /\ describes m P /\ P x).

(** * A test of every goal, with one preparation for neighbours whose proofs are the [same] *)
Section Sharing.
  Context {S : Type} (same : pair -> pair -> bool) (prepare : pair -> option S) (test : S -> goal -> bool).

  Fixpoint all_after (last : pair) (prepared : option S) (goals : list goal) : bool :=
    match goals with
    | [] => true
    | g :: rest =>
        match (if same last (proof g) then prepared else prepare (proof g)) with
        | Some s => test s g && all_after (proof g) (Some s) rest
        | None => false
        end
    end.

  Definition all_sharing : list goal -> bool := all_after unchanged (prepare unchanged).

  (** It does not matter which pair served. *)
  Lemma all_sharing_sound goals g :
    all_sharing goals = true -> In g goals -> exists p s, prepare p = Some s /\ test s g = true.
  Proof.
    unfold all_sharing. generalize unchanged at 1. generalize unchanged.
    induction goals as [|first rest IH]; [easy|]. intros p last. cbn [all_after].
    assert (exists q, (if same last (proof first) then prepare p else prepare (proof first)) = prepare q)
      as [q ->] by (destruct same; eauto).
    destruct (prepare q) as [s|] eqn:prepared; [|easy]. intros [passed later]%andb_prop [<-|listed]; [eauto|].
    rewrite <- prepared in later. eauto.
  Qed.
End Sharing.

Section WithHint.
  Context {hint : Hint}.
  Variables (ms : list matrix) (c : table).
  Let welfare := dot (elements c).

  Lemma welfare_at x a : (forall j, x j == entry a j) -> welfare x == dot a (get c).
  Proof.
    intro same. unfold welfare. rewrite (dot_ext _ _ _ same), dot_entry. apply dot_ext, entry_elements.
  Qed.

  (** * A point reaches the maximum *)

  Record origin := { start : table; worth : Q; surveys : list survey }.

  Definition origin_at (base : vector) : origin :=
    {| start := table_of base; worth := dot' base (get c); surveys := map (survey_of base) ms |}.

  (** The origin with these [entries] replaced, and its welfare, if it lies in a part. *)
  Definition reach (o : origin) (entries : vector) : option (point * Q) :=
    let shift := difference entries (start o) in
    if existsb (contains shift) (surveys o) then
      Some (get (add_scaled (start o) 1 shift), add (worth o) (dot' shift (get c)))
    else None.

  Definition reaches (found : point * Q) (g : goal) : bool :=
    Qeq_bool (sub (snd found) (dot' (without g) (fst found))) (maximum g).

  Lemma in_some_part range base shift x : describe ms range ->
    existsb (contains shift) (surveys (origin_at base)) = true ->
    (forall j, x j == entry base j + entry shift j) -> range x.
  Proof.
    intros [inside _] (s & (m & <- & listed)%in_map_iff & test)%existsb_exists is_sum.
    destruct (inside m listed) as (P & D & within). eapply within, contains_sound; eauto.
  Qed.

  Lemma reach_sound range base entries x w :
    describe ms range -> reach (origin_at base) entries = Some (x, w) -> range x /\ welfare x == w.
  Proof.
    intro D. unfold reach. generalize (difference entries (start (origin_at base))). intro shift.
    destruct existsb eqn:test; [intros [= <- <-] | discriminate].
    assert (is_sum : forall j, get (add_scaled (table_of base) 1 shift) j == entry base j + entry shift j).
    { intro j. rewrite get_add_scaled, get_table_of. ring. }
    split; [eapply in_some_part; eauto|].
    rewrite add_eq, !dot'_eq, (welfare_at _ (base ++ shift)); [apply sum_app|].
    intro j. rewrite is_sum. symmetry. apply sum_app.
  Qed.

  (** * No point of a part is above it *)

  Definition duals_of (part : index) (p : pair) : vector :=
    map' snd (filter' (fun '(owner, _) => is_eq (compare_indices owner part)) (duals p)).

  Definition caps (m : matrix) (b : bound) (g : goal) : bool :=
    let b := lower m b (without g) in at_most (add (rent b) (surplus b)) (maximum g).

  Definition bounded (r : relaxation) (goals : list goal) (numbered_part : index * matrix) : bool :=
    let (part, m) := numbered_part in
    let fresh := unpriced m (elements c) in
    match reprice m fresh (duals_of part (optimum r)) with
    | Some best =>
        match bound_duals r with Some z => are_bound_duals m best z | None => true end &&
        all_sharing same_duals (fun p => reprice m (if as_changes p then best else fresh) (duals_of part p))
          (caps m) goals
    | None => false
    end.

  Lemma bounded_sound r goals part m P g x : describes m P -> bounded r goals (part, m) = true ->
    In g goals -> P x -> welfare x - dot (without g) x <= maximum g.
  Proof.
    intros D test listed inside. unfold bounded in test.
    pose proof (unpriced_sound m (elements c)) as fresh_valid.
    destruct (reprice m _ _) as [best|] eqn:repriced in test; [|easy]. apply andb_prop in test as [_ test].
    destruct (all_sharing_sound _ _ _ _ _ test listed) as (p & b & prepared & capped%Qle_bool_iff).
    assert (valid : is_bound m welfare b).
    { revert prepared. apply reprice_sound. destruct as_changes; [|easy].
      now apply (reprice_sound _ _ _ _ _ fresh_valid repriced). }
    rewrite add_eq in capped. eapply Qle_trans; [|exact capped].
    exact (weak_duality _ _ _ _ _ D (lower_sound m (without g) _ _ valid) inside).
  Qed.

  (** * Both, for the optimum [best] of value [value], and for further goals *)

  Definition proves (best : vector) (value : Q) (r : relaxation) (goals : list goal) : bool :=
    let own := {| without := []; maximum := value; proof := unchanged |} in
    let goals := own :: sort (fun g h => compare_pairs (proof g) (proof h)) goals in
    let zero := origin_at [] in
    let top := origin_at best in
    existsb (contains []) (surveys top) && Qeq_bool (worth top) value &&
    all_sharing same_pair (fun p => reach (if as_changes p then top else zero) (primal p)) reaches goals &&
    forallb (bounded r goals) (numbered ms).

  Theorem proves_sound range best value r goals : describe ms range -> proves best value r goals = true ->
    (range (entry best) /\ welfare (entry best) == value /\ forall x, range x -> welfare x <= value) /\
    forall g, In g goals -> is_maximum range (fun x => welfare x - dot (without g) x) (maximum g).
  Proof.
    intro D. unfold proves. set (own := Build_goal _ _ _). set (all := own :: _).
    intros [[[inside valued%Qeq_bool_iff]%andb_prop reached]%andb_prop capped]%andb_prop.
    assert (above : forall g x, In g all -> range x -> welfare x - dot (without g) x <= maximum g).
    { intros g x listed (m & P & is_part & Dm & ?)%D. rewrite <- (proj1 (numbered_spec ms)) in is_part.
      apply in_map_iff in is_part as ([part m'] & <- & is_part). rewrite forallb_forall in capped.
      eapply bounded_sound; eauto. }
    split; [split; [|split]|].
    - apply (in_some_part _ _ _ _ D inside). intro j. rewrite entry_nil. ring.
    - rewrite <- valued. cbn [worth origin_at]. rewrite dot'_eq. now apply welfare_at.
    - intros x ?. specialize (above own x (in_eq _ _) ltac:(easy)). cbn [own without maximum] in above.
      rewrite dot_nil in above. lra.
    - intros g wanted. assert (listed : In g all) by now right; apply in_sort. split; [|auto].
      destruct (all_sharing_sound _ _ _ _ _ reached listed) as (p & [x w] & found & equal%Qeq_bool_iff).
      assert (range x /\ welfare x == w) as [? worth_w] by (destruct as_changes; eapply reach_sound; eauto).
      exists x. split; [easy|]. now rewrite <- equal, sub_eq, dot'_eq, worth_w.
  Qed.
End WithHint.
