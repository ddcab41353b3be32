(* Weak duality, and the theorems that an exported file applies. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Exactief Require Import Definitions Expectations Sums Fairness Search Bounds.
Import ListNotations.
Local Open Scope Z_scope.

(* A step removes the items with which an agent would envy a weighted sum of the others, whatever
   they hold. Prices on the seats bound what they can hold. *)
Inductive step := Strike (agent : nat) (weights prices : list Z).

(* How to bound the assignments within a graph. *)
Inductive method :=
  | Crowded (prices : list Z)  (* there are none *)
  | Priced (prices : list Z)   (* there are no multipliers *)
  | Searched (h : hint).

(* For egalitarian welfare, those in which somebody has at most the first level come first. *)
Inductive plan := Whole (how : method) | Levels (levels : list (Z * method)).

(* Rules give knapsacks that every outcome fits, and a bonus on each edge. *)
Record restriction := { sacks : list sack; bonus : nat -> nat -> Z }.
Definition unrestricted : restriction := {| sacks := []; bonus _ _ := 0 |}.
Definition earned (I : instance) (r : restriction) (b : list nat) : Z :=
  total (fun i => bonus r i (item b i)) (everyone I).

(* In whole numbers, on all the assignments that the steps and the knapsacks leave:
   weight * welfare + the bonuses + the sum of multiplier * margin <= bound. *)
Record evidence :=
  { steps : list step; weight : Z; multipliers : list (list (list Z)); bound : Z; route : plan }.

Section Duality.
  Context (I : instance) (v : whole) (e : evidence) (r : restriction).
  Local Notation all := (everyone I).

  Definition allowed : graph :=
    keep I (fits (sacks r)) (keep I (permitted I) (map (fun _ => seq 0 (items I)) all)).

  Definition strike (G : graph) (s : step) : graph :=
    let (i, w, p) := s in
    let others f := total (fun k => if (i =? k)%nat then 0 else f k) all in
    let theirs := others (cheapest G (fun k l => entry w k * worth v i l) p) - revenue I p in
    let count := others (entry w) in
    keep I (fun k j =>
      if (i =? k)%nat then theirs + entry p j <=? count * (worth v i j + allowance v) else true) G.

  Let y i j := entry (nth j (nth i (multipliers e) []) []).
  Let envy i j k l := - (margin v i j k l * y i j k).

  Definition stranded (G : graph) : bool := existsb (fun i => length (edges G i) =? 0)%nat all.

  (* Whether own costs plus weighted envy come to at least z, on every assignment within G. *)
  Definition at_least (G : graph) (own : nat -> nat -> Z) (z : Z) (how : method) : bool :=
    if stranded G then true else
    match how with
    | Crowded p => 0 <? lower_bound I G (fun _ _ => 0) p
    | Priced p => match multipliers e with [] => z <=? lower_bound I G own p | _ => false end
    | Searched h => searched I own envy (sacks r) h G z
    end.

  Fixpoint by_levels (G : graph) (levels : list (Z * method)) : bool :=
    match levels with
    | [] => stranded G
    | (top, how) :: rest =>
      at_least G (fun i j => - bonus r i j) (top * weight e - bound e) how &&
      by_levels (keep I (fun i j => top <? worth v i j) G) rest
    end.

  Definition is_bound (w : welfare) : bool :=
    let G := fold_left strike (steps e) allowed in
    match w, route e with
    | Utilitarian, Whole how =>
      at_least G (fun i j => - (worth v i j * weight e + bonus r i j)) (- bound e) how
    | Egalitarian, Levels levels => (0 <=? weight e) && by_levels G levels
    | _, _ => false
    end.

  Let gain b := total (fun i => total (fun k => y i (item b i) k * row v i (item b i) k b) all) all.

  Lemma stranded_sound G b : within I G b -> stranded G = false.
  Proof.
    intros W. apply not_true_is_false. intros (i & H%W & E)%existsb_exists.
    now destruct (edges G i).
  Qed.

  Lemma at_least_sound G own z how b : at_least G own z how = true ->
    assignment I b -> packs (item b) all (sacks r) -> within I G b ->
    z <= total (fun i => own i (item b i)) all - gain b.
  Proof.
    unfold at_least. intros H A Packs W. rewrite (stranded_sound G b W) in H.
    destruct how as [p|p|h].
    - pose proof (lower_bound_sound I G (fun _ _ => 0) p b A W) as B. cbv beta in B.
      rewrite total_const in B. lia.
    - pose proof (lower_bound_sound I G own p b A W). destruct (multipliers e) eqn:E; [|easy].
      enough (gain b <= total (fun _ => total (fun _ => 0) all) all)
        by (rewrite !total_const in *; lia).
      apply total_le. intros i _. apply total_le. intros k _. unfold y. rewrite ?E.
      now destruct i, (item b _), k.
    - apply searched_sound with (b := b) in H; auto.
      + apply (Z.le_trans _ _ _ H). unfold cost, gain. rewrite <- total_sub.
        apply total_le. intros i _.
        rewrite (total_eq _ (fun k => -1 * (y i (item b i) k * row v i (item b i) k b))).
        * rewrite total_mul. lia.
        * intros k _. unfold envy, row. rewrite Nat.eqb_refl. ring.
      + intros i j l. unfold envy, margin. now rewrite Nat.eqb_refl.
  Qed.

  Lemma by_levels_sound b levels : assignment I b -> packs (item b) all (sacks r) -> 0
    <= weight e ->
    forall G, by_levels G levels = true -> within I G b ->
    weight e * score I v Egalitarian b + earned I r b + gain b <= bound e.
  Proof.
    intros A Packs D. induction levels as [|[top how] rest IH]; cbn [by_levels]; intros G H W.
    { now rewrite (stranded_sound G b W) in H. }
    apply andb_prop in H as [H R].
    destruct (Z.le_gt_cases (score I v Egalitarian b) top) as [Low|High].
    - apply at_least_sound with (b := b) in H; auto.
      rewrite (total_eq _ (fun i => -1 * bonus r i (item b i))), total_mul in H by (intros; lia).
      unfold earned. nia.
    - apply (IH _ R), keep_within; [easy|]. intros i Hi. apply Z.ltb_lt, (Z.lt_le_trans _ _ _ High).
      exact (least_le _ _ _ Hi).
  Qed.

  Lemma allowed_within b : assignment I b -> packs (item b) all (sacks r) -> within I allowed b.
  Proof.
    intros (_ & B & _ & P) Packs. apply keep_within; [| intros i; now apply packs_fit].
    apply keep_within; intros i H%below.
    - unfold edges, everyone. rewrite nth_seq, (proj2 (Nat.ltb_lt _ _) H). now apply below, B.
    - unfold permitted. destruct (wanted_only I); [|easy]. apply negb_true_iff, not_true_is_false.
      intros N%Qle_bool_iff. exact (Qle_not_lt _ _ N (P eq_refl i H)).
  Qed.

  Context (epsilon : Q) (units : exact I epsilon v).
  Context (L : outcomes) (HL : lottery I L) (F : iEF I epsilon L).
  Context (Packs : forall b, drawn L b -> packs (item b) all (sacks r)).

  Lemma rows_nonneg i j (w : nat -> Z) : In i all -> (forall k, 0 <= w k) ->
    (0 <= mean L (fun b => total (fun k => (w k * row v i j k b)%Z) all))%Q.
  Proof.
    intros Hi%below W. apply mean_total. intros k Hk%below. rewrite mean_scale.
    apply Qmult_le_0_compat; [now rewrite <- (Zle_Qle 0) | now apply (row_nonneg I epsilon)].
  Qed.

  Lemma gain_nonneg : (0 <= mean L gain)%Q.
  Proof.
    apply mean_total. intros i Hi. eapply Qle_trans.
    - apply (mean_total L (fun j b => total (fun k => y i j k * row v i j k b) all)
        (seq 0 (items I))).
      intros j _. apply rows_nonneg; [easy|]. intros k. apply Z.abs_nonneg.
    - apply (mean_le HL). intros b (_ & B & _)%(drawn_assignment HL).
      apply below, B, Nat.ltb_lt in Hi.
      pose proof (total_only (item b i) (fun j => total (fun k => y i j k * row v i j k b) all)
        (items I)) as E. rewrite Hi in E. rewrite <- E. apply total_le. intros j _. unfold row.
      destruct (item b i =? j)%nat; [easy|].
      rewrite (total_eq _ (fun _ => 0)), total_const; intros; lia.
  Qed.

  Definition covers (G : graph) : Prop := forall b, drawn L b -> within I G b.

  Lemma strike_covers G s : covers G -> covers (strike G s).
  Proof.
    destruct s as [i w p]. intros C b B. apply keep_within; [auto|]. intros k Hi.
    destruct (Nat.eqb_spec i k) as [<-|]; [|easy]. set (j := item b i).
    (* These rows have a mean of at least 0, so they are not negative whenever i gets j. *)
    destruct (some_nonneg HL (fun b => total (fun k => entry w k * row v i j k b) all) i b)
      as (c & D & E & R); auto.
    { apply rows_nonneg; [easy|]. intros k. apply Z.abs_nonneg. }
    { intros c N%Nat.eqb_neq. unfold row, j. rewrite N.
      rewrite (total_eq _ (fun _ => 0)), total_const; lia. }
    apply Z.leb_le. pose proof (charges I p c (drawn_assignment HL c D)) as P.
    pose proof (total_except i (fun k => entry p (item c k)) _ (proj1 (below _ _) Hi)) as X.
    cbv beta in X. fold all j in X, E. rewrite E in X.
    enough (total (fun k => if (i =? k)%nat then 0 else
        cheapest G (fun k l => entry w k * worth v i l) p k) all +
      total (fun k => entry w k * row v i j k c) all <=
      total (fun k => if (i =? k)%nat then 0 else entry p (item c k)) all +
      (worth v i j + allowance v) * total (fun k => if (i =? k)%nat then 0 else entry w k) all)
      by lia.
    rewrite <- total_mul, <- !total_add. apply total_le. intros k K%(C c D).
    apply (least_le (fun l => entry w k * worth v i l + entry p l)) in K.
    unfold row, margin, cheapest. rewrite E, Nat.eqb_refl. destruct (i =? k)%nat; lia.
  Qed.

  Theorem is_bound_sound w :
    is_bound w = true ->
    (inject_Z (weight e) * mean L (score I v w) + mean L (earned I r) <= inject_Z (bound e))%Q.
  Proof.
    unfold is_bound. set (G := fold_left _ _ _). intros H.
    assert (C : covers G).
    { unfold G. rewrite <- fold_left_rev_right. induction (rev (steps e)); simpl.
      - intros b B. apply allowed_within; [apply (drawn_assignment HL b B) | auto].
      - now apply strike_covers. }
    enough (B : (mean L (fun b => weight e * score I v w b + earned I r b + gain b)%Z
      <= inject_Z (bound e))%Q).
    { rewrite !mean_add, mean_scale in B. pose proof gain_nonneg. lra. }
    rewrite <- (expected_sure HL (inject_Z _)). apply (mean_le HL _ (fun _ => bound e)). intros b B.
    pose proof (drawn_assignment HL b B). destruct w, (route e); try easy.
    - apply at_least_sound with (b := b) in H; auto. unfold score, earned.
      rewrite (total_eq _ (fun i => - weight e * worth v i (item b i) - bonus r i (item b i))) in H;
        [rewrite total_sub, total_mul in H |]; lia.
    - apply andb_prop in H as [?%Z.leb_le H]. apply (by_levels_sound b _) in H; auto.
  Qed.
End Duality.

Local Open Scope Q_scope.

Lemma unrestricted_bound I v e epsilon L w : exact I epsilon v -> lottery I L -> iEF I epsilon L ->
  is_bound I v e unrestricted w = true -> inject_Z (weight e) * mean L (score I v w)
    <= inject_Z (bound e).
Proof.
  intros E HL F H%(is_bound_sound I v e _ epsilon E L HL F); [| easy].
  enough (0 <= mean L (earned I unrestricted)) by lra.
  apply mean_total. intros. unfold mean. now rewrite (expected_sure HL 0).
Qed.

(* In each of these, u is a common denominator of the values and epsilon. *)

Theorem fair u I epsilon L :
  in_units I epsilon u (fun v => is_fair I v L) = true -> lottery I L /\ iEF I epsilon L.
Proof. intros (v & E & H)%in_units_sound. now apply (is_fair_sound I epsilon v). Qed.

Theorem achieves u w I L W :
  in_units I 0 u (fun v =>
    Qeq_bool (average L (score I v w) / inject_Z (Zpos (unit v))) W) = true ->
  expected L (measure w I) == W.
Proof.
  intros (v & E & H%Qeq_bool_iff)%in_units_sound. now rewrite (mean_score I 0 v), <- average_mean.
Qed.

Theorem at_most u w e I epsilon W :
  in_units I epsilon u (fun v => (0 <? weight e)%Z &&
    Qle_bool (inject_Z (bound e)) (inject_Z (Zpos (unit v) * weight e) * W) &&
    is_bound I v e unrestricted w) = true ->
  forall L, lottery I L -> iEF I epsilon L -> expected L (measure w I) <= W.
Proof.
  intros (v & E & [[D%Z.ltb_lt B%Qle_bool_iff]%andb_prop H]%andb_prop)%in_units_sound L HL F.
  apply (unrestricted_bound I v e epsilon L _ E HL F) in H. rewrite (mean_score I epsilon v E).
  apply Qle_shift_div_r; [easy|]. rewrite Zlt_Qlt in D. rewrite inject_Z_mult in B.
  apply (Qmult_le_l _ _ _ D). lra.
Qed.

Theorem impossible u e I epsilon :
  in_units I epsilon u (fun v =>
    (weight e =? 0)%Z && (bound e <? 0)%Z && is_bound I v e unrestricted Utilitarian) = true ->
  ~ exists L, lottery I L /\ iEF I epsilon L.
Proof.
  intros (v & E & [[D%Z.eqb_eq B%Z.ltb_lt]%andb_prop H]%andb_prop)%in_units_sound (L & HL & F).
  apply (unrestricted_bound I v e epsilon L _ E HL F) in H. rewrite D, Qmult_0_l in H.
  rewrite <- (Zle_Qle 0) in H. lia.
Qed.
